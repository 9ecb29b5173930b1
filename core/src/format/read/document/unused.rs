//! The keys that a file has and the verdict does not use.

use crate::format::text::{MAX_LISTED, listed, quoted};

/// The first few, each once.
#[derive(Default)]
pub struct UnusedKeys(Vec<String>);

impl UnusedKeys {
    pub fn note(&mut self, key: &str) {
        if self.0.len() <= MAX_LISTED && !self.0.iter().any(|earlier| earlier == key) {
            self.0.push(key.into());
        }
    }

    pub fn warning(&self) -> Option<String> {
        listed(self.0.iter().map(|key| quoted(key))).map(|keys| format!("unused keys: {keys}"))
    }
}
