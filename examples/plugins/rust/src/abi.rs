//! The part of `<sheaf/plugin.h>` that this plugin uses.
//!
//! Tables only grow at their end, so each is declared up to the last function that is needed.

use std::ffi::{c_char, c_void};
use std::{ptr, slice};

pub const ABI_VERSION: u32 = 1;
pub const OK: i32 = 0;
pub const INVALID: i32 = 3;

pub const ERROR_NOT_FOUND: i32 = 2;
pub const ERROR_CONFLICT: i32 = 3;
pub const ERROR_UNSUPPORTED: i32 = 6;
pub const ERROR_BACKEND: i32 = 14;
pub const ERROR_PLUGIN: i32 = 16;

pub const HOOK_BATCH: i32 = 1;
pub const HOOK_ORDERED: u32 = 1;
pub const HOOK_BLOCKING: u32 = 2;

pub const OP_FIND: i32 = 1;
pub const OP_FIND_ALL_BY: i32 = 2;
pub const OP_QUERY: i32 = 3;
pub const OP_CREATE: i32 = 4;
pub const OP_UPDATE: i32 = 5;
pub const OP_UPSERT: i32 = 6;
pub const OP_REMOVE: i32 = 7;

pub type Call = u64;
/// A function that this plugin does not call.
type Unused = Option<extern "C" fn()>;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Str {
    data: *const u8,
    size: usize,
}

impl Str {
    pub const ABSENT: Self = Self {
        data: ptr::null(),
        size: 0,
    };

    pub fn new(text: &str) -> Self {
        Self {
            data: text.as_ptr(),
            size: text.len(),
        }
    }

    /// A copy of the text, unless it is absent.
    ///
    /// # Safety
    /// The text must still be alive.
    pub unsafe fn copy(self) -> Option<String> {
        (!self.data.is_null()).then(|| {
            // SAFETY: it is not null, and the caller vouches for the rest.
            let bytes = unsafe { slice::from_raw_parts(self.data, self.size) };
            String::from_utf8_lossy(bytes).into_owned()
        })
    }
}

#[repr(C)]
pub struct Host {
    size: usize,
    pub setup: &'static SetupApi,
    pub call: &'static CallApi,
    pub op: &'static OpApi,
    pub result: &'static ResultApi,
    log_and_json_valid: [Unused; 2],
    pub json_find: unsafe extern "C" fn(Str, Str) -> Str,
    pub json_string: unsafe extern "C" fn(Str) -> Str,
}

#[repr(C)]
pub struct SetupApi {
    size: usize,
    name: Unused,
    pub options: unsafe extern "C" fn(*mut c_void) -> Str,
    collections_and_logger: [Unused; 2],
    pub add_hook: unsafe extern "C" fn(*mut c_void, &Hook) -> i32,
    set_workers: Unused,
    pub fail: unsafe extern "C" fn(*mut c_void, Str, Str),
}

#[repr(C)]
pub struct CallApi {
    size: usize,
    pub count: extern "C" fn(Call) -> usize,
    group_to_time_left: [Unused; 4],
    pub fail: unsafe extern "C" fn(Call, i32, Str) -> i32,
    publish: Unused,
    pub finish: extern "C" fn(Call) -> i32,
}

#[repr(C)]
pub struct OpApi {
    size: usize,
    pub op_type: extern "C" fn(Call, usize) -> i32,
    pub collection: extern "C" fn(Call, usize) -> Str,
    collection_kind_and_key_field: [Unused; 2],
    pub key: extern "C" fn(Call, usize) -> Str,
    key_is_integer: Unused,
    pub item: extern "C" fn(Call, usize) -> Str,
    arguments_to_replace: [Unused; 7],
    pub apply: unsafe extern "C" fn(Call, usize, Str, &mut Str) -> i32,
}

#[repr(C)]
pub struct ResultApi {
    size: usize,
    resolved: Unused,
    pub set_item: unsafe extern "C" fn(Call, usize, Str, Str) -> i32,
    set_items: Unused,
    pub select_items: unsafe extern "C" fn(Call, usize, *const Str, usize, Str) -> i32,
    set_rows_and_set_number: [Unused; 2],
    pub set_error: unsafe extern "C" fn(Call, usize, i32, Str) -> i32,
}

#[repr(C)]
pub struct Hook {
    pub size: usize,
    pub kind: i32,
    pub flags: u32,
    pub name: Str,
    pub run: unsafe extern "C" fn(*mut c_void, Call),
    pub data: *mut c_void,
}

#[repr(C)]
pub struct Plugin {
    pub size: usize,
    pub abi_version: u32,
    pub name: *const c_char,
    pub version: *const c_char,
    pub options_schema: *const c_char,
    pub create: unsafe extern "C" fn(&'static Host, *mut c_void, *mut *mut c_void) -> i32,
    pub destroy: unsafe extern "C" fn(*mut c_void),
}

// SAFETY: its pointers lead to static text that nobody changes.
unsafe impl Sync for Plugin {}
