//! A Sheaf plugin that keeps each record in a file: `<folder>/<collection>/<key>.json`.
//! It is for one process at a time.

mod abi;
mod operation;

use abi::{Call, Host, Str};
use operation::{Answer, Failure, Operation};
use std::ffi::c_void;
use std::path::{Path, PathBuf};
use std::{fs, io, panic};

struct Files {
    host: &'static Host,
    folder: PathBuf,
}

/// A file name that stays in its folder, and differs from others on any file system.
fn escape(name: &str) -> String {
    name.bytes()
        .map(|byte| match byte {
            b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_' => char::from(byte).to_string(),
            _ => format!("%{byte:02x}"),
        })
        .collect()
}

fn unless_missing<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

fn read_all(folder: &Path) -> io::Result<Vec<String>> {
    let mut items = Vec::new();
    for entry in unless_missing(fs::read_dir(folder))?.into_iter().flatten() {
        let file = entry?.path();
        if file.extension().is_some_and(|ending| ending == "json") {
            items.push(fs::read_to_string(file)?);
        }
    }
    Ok(items)
}

fn serve(root: &Path, op: &Operation) -> Result<Answer, Failure> {
    let refuse = |code, message: &str| Err(Failure(code, message.to_owned()));
    let folder = root.join(escape(&op.collection()));
    if matches!(op.op_type(), abi::OP_QUERY | abi::OP_FIND_ALL_BY) {
        return Ok(Answer::Candidates(read_all(&folder)?));
    }
    let Some(key) = op.key() else {
        return refuse(abi::ERROR_UNSUPPORTED, "this plugin assigns no keys");
    };
    let file = folder.join(escape(&key) + ".json");
    let item = match (op.op_type(), unless_missing(fs::read_to_string(&file))?) {
        (abi::OP_FIND, stored) => return Ok(Answer::Item(stored)),
        (abi::OP_REMOVE, _) => {
            unless_missing(fs::remove_file(&file))?;
            return Ok(Answer::Item(None));
        }
        (abi::OP_CREATE, Some(_)) => return refuse(abi::ERROR_CONFLICT, "the key is taken"),
        (abi::OP_UPDATE, None) => return refuse(abi::ERROR_NOT_FOUND, "there is no such record"),
        (abi::OP_UPDATE, Some(stored)) => op.apply(&stored)?,
        (abi::OP_CREATE | abi::OP_UPSERT, _) => op.item(),
        _ => return refuse(abi::ERROR_UNSUPPORTED, "this plugin has no such operation"),
    };
    // A write that fails half-way leaves the old record whole.
    let draft = folder.join("draft");
    fs::create_dir_all(&folder)?;
    fs::write(&draft, &item)?;
    fs::rename(&draft, &file)?;
    Ok(Answer::Item(Some(item)))
}

unsafe extern "C" fn on_batch(data: *mut c_void, call: Call) {
    // SAFETY: `data` is the instance, which lives until `destroy`.
    let Files { host, folder } = unsafe { &*data.cast::<Files>() };
    // No panic may cross the ABI.
    let served = panic::catch_unwind(|| {
        for index in 0..(host.call.count)(call) {
            let op = Operation { host, call, index };
            op.resolve(&serve(folder, &op));
        }
    });
    if served.is_err() {
        // SAFETY: the text is static.
        unsafe { (host.call.fail)(call, abi::ERROR_PLUGIN, Str::new("the hook panicked")) };
    }
    (host.call.finish)(call);
}

unsafe extern "C" fn create(host: &'static Host, setup: *mut c_void, out: *mut *mut c_void) -> i32 {
    // SAFETY: `setup`, its options and `out` are valid until this function returns.
    unsafe {
        let option = (host.json_find)((host.setup.options)(setup), Str::new("folder"));
        let folder = PathBuf::from((host.json_string)(option).copy().unwrap_or_default());
        if let Err(error) = fs::create_dir_all(&folder) {
            (host.setup.fail)(setup, Str::new("/folder"), Str::new(&error.to_string()));
            return abi::INVALID;
        }
        *out = Box::into_raw(Box::new(Files { host, folder })).cast();
        // Files may make it wait. It then runs on a worker, by default one call at a time.
        let hook = abi::Hook {
            size: size_of::<abi::Hook>(),
            kind: abi::HOOK_BATCH,
            flags: abi::HOOK_ORDERED | abi::HOOK_BLOCKING,
            name: Str::ABSENT,
            run: on_batch,
            data: *out,
        };
        (host.setup.add_hook)(setup, &hook);
    }
    abi::OK
}

unsafe extern "C" fn destroy(instance: *mut c_void) {
    // SAFETY: `create` made it from a box, and the host destroys it once.
    drop(unsafe { Box::from_raw(instance.cast::<Files>()) });
}

static PLUGIN: abi::Plugin = abi::Plugin {
    size: size_of::<abi::Plugin>(),
    abi_version: abi::ABI_VERSION,
    name: c"files".as_ptr(),
    version: c"1.0.0".as_ptr(),
    options_schema: cr#"{"type": "object", "required": ["folder"],
        "properties": {"folder": {"type": "string", "format": "path"}}}"#
        .as_ptr(),
    create,
    destroy,
};

#[no_mangle]
extern "C" fn sheaf_plugin_entry(host_abi_version: u32) -> Option<&'static abi::Plugin> {
    (host_abi_version >= abi::ABI_VERSION).then_some(&PLUGIN)
}
