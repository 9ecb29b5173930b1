//! The names that people give to a task's fields, and the keys of a set.

use std::sync::LazyLock;

use hashbrown::HashMap;

use crate::format::text::quoted;
use crate::format::time_scale::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Name,
    Period,
    Wcet,
    Deadline,
    Offset,
    M,
    MaxMisses,
    K,
    /// m and k in one value.
    Constraint,
    Initial,
    /// The unit of a row's times.
    Unit,
    /// Outside the model unless it is zero; the text names it in the plural.
    MustBeZero(&'static str),
}

/// A recognised key of a task.
#[derive(Clone, Copy, Debug)]
pub struct TaskKey {
    pub meaning: Meaning,
    pub unit: Option<Unit>,
}

/// Each meaning's names as [`plain`] leaves them.
const TASK_KEYS: [(Meaning, &str); 13] = [
    (Meaning::Name, "name task taskname id taskid label message msg messagename stream tau"),
    (Meaning::Period, "period t periods cycletime cycle interval interarrival interarrivaltime"),
    (
        Meaning::Wcet,
        "wcet c executiontime exectime execution exec computationtime computation cost runtime \
         worstcaseexecutiontime transmissiontime txtime bursttime",
    ),
    (Meaning::Deadline, "deadline d deadlines relativedeadline reldeadline dl"),
    (Meaning::M, "m minhits hits minmet"),
    (Meaning::MaxMisses, "maxmisses misses maxmiss allowedmisses maxdeadlinemisses"),
    (Meaning::K, "k window windowsize windowlength"),
    (Meaning::Constraint, "mk mkfirm mkconstraint"),
    (
        Meaning::Initial,
        "initial init initialsequence initialksequence ksequence kseq sequence initseq history \
         initialstate initialhistory",
    ),
    (Meaning::Unit, "unit units timeunit"),
    (
        Meaning::Offset,
        "offset o phase phi φ r release releasetime releaseoffset arrival arrivaltime starttime \
         start firstrelease activation activationdate",
    ),
    (Meaning::MustBeZero("release jitters"), "jitter j releasejitter"),
    (Meaning::MustBeZero("blocking times"), "blocking b blockingtime suspension selfsuspension"),
];

pub const SET_KEYS: [&str; 6] = ["name", "about", "rules", "tasks", "expect", "ask"];
pub const RULE_KEYS: [&str; 4] = ["tie_break", "preemptive", "late_jobs", "overrun"];
pub const EXPECT_KEYS: [&str; 6] = ["verdict", "transient", "period", "time", "task", "sequence"];
pub const ASK_KEYS: [&str; 3] = ["op", "time", "any_tie"];
pub const USUAL_TASK_KEYS: [&str; 9] =
    ["name", "period", "wcet", "deadline", "offset", "m", "k", "initial", "max_misses"];

/// The letters and digits of `key`, in lower case.
pub fn plain(key: &str) -> String {
    key.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether `key` is `name`, whatever its case and punctuation. `name` is in lower case.
pub fn is(key: &str, name: &str) -> bool {
    let letters = |text| str::chars(text).filter(|c| c.is_alphanumeric());
    letters(key).map(|c| c.to_ascii_lowercase()).eq(letters(name))
}

pub fn is_tasks(key: &str) -> bool {
    is(key, "tasks")
}

pub fn is_section(key: &str) -> bool {
    ["rules", "expect", "ask"].iter().any(|section| is(key, section))
}

/// Whether some record has a key like this with a single value.
pub fn takes_text(key: &str) -> bool {
    let others = [&["about"][..], &RULE_KEYS, &EXPECT_KEYS, &ASK_KEYS];
    task_key(key).is_some() || others.iter().copied().flatten().any(|name| is(key, name))
}

pub fn task_key(key: &str) -> Option<TaskKey> {
    if let Some(meaning) = meaning(key) {
        return Some(TaskKey { meaning, unit: None });
    }
    // "Period (ms)", "period_us", "T [s]", "periodMs", "Period in ms" and "Period (T)".
    let key = key.trim_end_matches(|c: char| !c.is_alphanumeric());
    let splits = key.char_indices().rev().zip(key.chars().rev().skip(1));
    let mut word_starts = splits.filter(|&((_, c), before)| {
        !before.is_alphanumeric() || (before.is_lowercase() && c.is_uppercase())
    });
    let ((start, _), _) = word_starts.next()?;
    let (head, last) = key.split_at(start);
    let head = head.strip_suffix(" in ").unwrap_or(head);
    let named = meaning(head).or_else(|| repeated_meaning(head))?;
    let is_time = matches!(
        named,
        Meaning::Period
            | Meaning::Wcet
            | Meaning::Deadline
            | Meaning::Offset
            | Meaning::MustBeZero(_)
    );
    match Unit::from_word(last) {
        Some(unit) if is_time => Some(TaskKey { meaning: named, unit: Some(unit) }),
        _ if meaning(last) == Some(named) || (is_time && is(last, "ticks")) => {
            Some(TaskKey { meaning: named, unit: None })
        }
        _ => None,
    }
}

/// The meaning of two names for one field, such as "Period T".
fn repeated_meaning(key: &str) -> Option<Meaning> {
    let (first, second) = key.trim_end_matches(|c: char| !c.is_alphanumeric()).rsplit_once(' ')?;
    meaning(first).filter(|&named| meaning(second) == Some(named))
}

fn meaning(key: &str) -> Option<Meaning> {
    static BY_NAME: LazyLock<HashMap<&str, Meaning>> = LazyLock::new(|| {
        let names = TASK_KEYS.iter().flat_map(|&(meaning, names)| {
            names.split_whitespace().map(move |name| (name, meaning))
        });
        names.collect()
    });
    let find = |name: &str| BY_NAME.get(name).copied();
    find(key).or_else(|| {
        let name = plain(key);
        // The paper's T_i, and "task period".
        let subscripted =
            name.strip_suffix(['i', 'ᵢ']).filter(|letter| letter.chars().count() == 1);
        find(&name).or_else(|| find(subscripted?)).or_else(|| find(name.strip_prefix("task")?))
    })
}

/// The name among `names` that `key` is probably a misspelling of.
pub fn likely<'n>(key: &str, names: &[&'n str]) -> Option<&'n str> {
    let key = plain(key);
    let typos = |name: &str| strsim::damerau_levenshtein(&key, &plain(name));
    let comparable = names.iter().filter(|name| name.len().abs_diff(key.len()) <= 3);
    comparable.filter(|name| 3 * typos(name) < name.len()).min_by_key(|name| typos(name)).copied()
}

pub fn unknown_key(key: &str, names: &[&str]) -> String {
    match likely(key, names) {
        Some(name) => format!("unknown key {}; did you mean `{name}`?", quoted(key)),
        None if key == "<<" => "merge keys (`<<`) are not read; write the fields out".into(),
        None => format!("unknown key {}; the keys here are {}", quoted(key), names.join(", ")),
    }
}
