//! One operation of a call, behind a safe interface.

use crate::abi::{self, Call, Host, Str};

pub enum Answer {
    Item(Option<String>),
    /// The host filters, sorts and pages them by the operation's query.
    Candidates(Vec<String>),
}

/// An error code and a message.
pub struct Failure(pub i32, pub String);

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self(abi::ERROR_BACKEND, error.to_string())
    }
}

pub struct Operation {
    pub host: &'static Host,
    pub call: Call,
    pub index: usize,
}

impl Operation {
    pub fn op_type(&self) -> i32 {
        (self.host.op.op_type)(self.call, self.index)
    }

    pub fn collection(&self) -> String {
        self.read(self.host.op.collection).unwrap_or_default()
    }

    pub fn key(&self) -> Option<String> {
        self.read(self.host.op.key)
    }

    pub fn item(&self) -> String {
        self.read(self.host.op.item).unwrap_or_default()
    }

    /// The item that `stored` becomes under this update.
    pub fn apply(&self, stored: &str) -> Result<String, Failure> {
        let mut out = Str::ABSENT;
        // SAFETY: `stored` outlives the call, and `out` is copied before the next `apply`.
        let (code, text) = unsafe {
            let code = (self.host.op.apply)(self.call, self.index, Str::new(stored), &mut out);
            (code, out.copy().unwrap_or_default())
        };
        match code {
            0 => Ok(text),
            _ => Err(Failure(code, text)),
        }
    }

    pub fn resolve(&self, outcome: &Result<Answer, Failure>) {
        let Self { host, call, index } = *self;
        // SAFETY: the host copies what it is handed, and `outcome` lives until then.
        unsafe {
            match outcome {
                Ok(Answer::Item(item)) => {
                    let item = item.as_deref().map_or(Str::ABSENT, Str::new);
                    (host.result.set_item)(call, index, item, Str::ABSENT)
                }
                Ok(Answer::Candidates(items)) => {
                    let items: Vec<Str> = items.iter().map(|item| Str::new(item)).collect();
                    (host.result.select_items)(
                        call,
                        index,
                        items.as_ptr(),
                        items.len(),
                        Str::ABSENT,
                    )
                }
                Err(Failure(code, message)) => {
                    (host.result.set_error)(call, index, *code, Str::new(message))
                }
            }
        };
    }

    fn read(&self, input: extern "C" fn(Call, usize) -> Str) -> Option<String> {
        // SAFETY: inputs live until `finish`, which only this thread calls.
        unsafe { input(self.call, self.index).copy() }
    }
}
