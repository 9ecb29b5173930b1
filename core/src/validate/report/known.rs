//! What the report says about known findings and their record.

use std::fmt::{self, Write};
use std::path::Path;

use serde_json::Value;

use super::summary::Report;
use crate::format::json::Object;
use crate::format::text::{counted, printable};
use crate::validate::known::{Known, Ledger};
use crate::validate::subject::Host;

impl Report {
    /// Lists how the saved cases stand, for a fuzzer that is about to start.
    pub(crate) fn of_saved_cases(known: &Known) -> String {
        let mut ledger = Ledger::new(known);
        for exchange in known.replies_to_cases().filter(|exchange| !exchange.has_failed()) {
            ledger.enter(exchange, None);
        }
        let mut text = String::new();
        for finding in ledger.close() {
            let file = finding.file.as_deref().map(shown).unwrap_or_default();
            writeln!(text, "known: {}{}, in {file}", finding.title(), finding.conditions()).ok();
        }
        for path in &ledger.balance.mended {
            writeln!(text, "mended: {} now passes", shown(path)).ok();
        }
        for (path, why) in &ledger.balance.unchecked {
            writeln!(text, "unchecked: {}: {why}", shown(path)).ok();
        }
        text
    }

    pub(super) fn write_known(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let balance = &self.balance;
        if balance.right_before + balance.wrong_otherwise > 0 {
            writeln!(
                f,
                "  changed    of the wrong replies, {} right before, and {} wrong in another way",
                with_verb(balance.right_before, "was", "were"),
                with_verb(balance.wrong_otherwise, "is", "are")
            )?;
        }
        for finding in &self.known {
            let requests = counted(finding.failed, "request");
            writeln!(
                f,
                "  known      {}; it covered {requests}{}",
                finding.title(),
                finding.conditions()
            )?;
            writeln!(
                f,
                "             {}: {} as recorded, {} by likeness",
                finding.file.as_deref().map(shown).unwrap_or_default(),
                finding.recorded(),
                finding.by_likeness()
            )?;
        }
        for path in &balance.mended {
            let state = if path.exists() { "" } else { ", and is removed" };
            writeln!(f, "  mended     {} now passes{state}", shown(path))?;
        }
        for (path, why) in &balance.unchecked {
            writeln!(f, "  unchecked  {}: {why}", shown(path))?;
        }
        Ok(())
    }

    pub(super) fn balance_to_json(&self) -> Object {
        let unchecked = self.balance.unchecked.iter().map(|(path, why)| {
            Object::new().with("file", &*path.to_string_lossy()).with("reason", *why)
        });
        Object::new()
            .with("unchecked", Value::from_iter(unchecked))
            .with("right_before", self.balance.right_before)
            .with("wrong_otherwise", self.balance.wrong_otherwise)
    }

    /// Lists the ways in which the folder of known findings is out of date.
    pub(super) fn notes_on_known(&self) -> Vec<String> {
        let balance = &self.balance;
        let mut notes = Vec::new();
        if balance.lacks_record && balance.is_strict {
            notes.push("the known findings have no record, so a strict run accepts none".into());
        } else if balance.lacks_record {
            notes.push(
                "the known findings have no record, so a new bug passes if it is like one".into(),
            );
        }
        if balance.not_made > 0 {
            let requests = counted(balance.not_made, "recorded request");
            notes.push(format!("the suite no longer makes {requests}"));
        }
        if balance.unrecorded > 0 {
            let requests = counted(balance.unrecorded, "request");
            notes.push(format!("the suite differs from the record, which lacks {requests}"));
        }
        if !balance.mended.is_empty() {
            notes.push("a known finding is mended".into());
        } else if balance.now_right > 0 {
            notes.push(format!(
                "of the recorded wrong replies, {} now right",
                with_verb(balance.now_right, "is", "are")
            ));
        }
        for path in &balance.outdated {
            notes.push(format!("{} passes, but not all of its recorded requests do", shown(path)));
        }
        if notes.is_empty() || self.saving == Some(Ok(())) && balance.is_brought_up_to_date {
            return Vec::new();
        }
        let how = match self.host {
            Host::Rust => "give its path to both `with_known` and `with_save`",
            Host::Process | Host::Library => {
                "run with --known DIR --save DIR, and without --strict"
            }
        };
        notes.push(format!("to save the folder again, {how}"));
        notes
    }
}

fn with_verb(count: u64, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
