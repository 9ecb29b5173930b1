//! What a column or a key of a task may be, going by the words in its name.

use super::names::{self, Meaning, TaskKey, among};
use crate::model::Rules;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Field(TaskKey),
    /// Too like a name that matters to be left out, and too unlike it to be used.
    NearMiss(Meaning),
    /// A word in it is sometimes used for this field.
    Perhaps(Meaning),
    Rule,
    /// It divides the tasks into groups, and is harmless while they are all in one.
    Divides(Group),
    /// Known to have no bearing on the verdict.
    Harmless,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Processor,
    /// A processor among tasks, but only the sender among the messages on a bus.
    Node,
    Set,
}

/// Free text.
pub const REMARKS: &str = "note notes comment comments remark remarks description desc";

/// A name that starts with one of these is harmless, whatever else it holds.
const HARMLESS_STARTS: &str = "bcet acet wcrt priority prio bestcaseexecutiontime \
    averageexecutiontime responsetime hyperperiod sender transmitter receiver receivers startbit \
    startbyte startaddress";

/// A name with one of these is harmless, unless another of its words says otherwise.
const HARMLESS_WORDS: &str = "priority id uid uuid index number criticality importance weight \
    color colour tag tags labels meta metadata title owner author dlc size length payload bytes \
    bits energy power memory stack response rate frequency hz u";

/// These make "CPU load" a figure about a processor, and not its name.
const MEASURES: &str = "load util utilization utilisation usage percent share density";

/// Parts of a name, also within a word, that make it a [`Role::NearMiss`].
const STEMS: [(Meaning, &str); 6] = [
    (Meaning::Jitter, "jitter"),
    (Meaning::Blocking, "blocking blocktime"),
    (Meaning::Deadline, "deadline"),
    (Meaning::Offset, "offset phase release arrival"),
    (Meaning::Wcet, "wcet"),
    (Meaning::Period, "period"),
];

/// Words that make a name a [`Role::Perhaps`].
const HINTS: [(Meaning, &str); 8] = [
    (Meaning::Jitter, "jit jtr"),
    (Meaning::Blocking, "suspension"),
    (
        Meaning::Deadline,
        "d dl ddl dln dline dead due latest latency timeout limit bound slo \
         échéance echeance frist plazo prazo scadenza",
    ),
    (
        Meaning::Offset,
        "o t0 r0 a0 act activation start begin delay shift first ready off ofs offs \
         décalage decalage versatz",
    ),
    (Meaning::M, "hits"),
    (Meaning::K, "window"),
    (Meaning::Period, "t p cycle interval période zyklus zykluszeit"),
    (
        Meaning::Wcet,
        "c e cmax exec execution computation transmission budget duration burst cost runtime",
    ),
];

const GROUPS: [(Group, &str); 3] = [
    (
        Group::Processor,
        "core cores cpu cpus processor processors proc pe hart resource resources affinity \
         partition cluster machine bus channel mapping prozessor kern processeur procesador \
         processador processore",
    ),
    (Group::Node, "ecu node host"),
    (Group::Set, "set taskset"),
];

/// What people run together with a hint, as in `maxlatency` and `duetime`.
const AROUND_A_HINT: &str = "max min abs rel e2e time date tick ticks job";

/// What they run together with the word for a group, as in `cpuid` and `targetcore`.
const AROUND_A_GROUP: &str = "id no nr num number idx index name mask affinity assigned target";

/// Words in a header that show a table of messages.
const BUS_WORDS: &str = "message messages msg frame can canid dlc transmission tx payload";

impl Role {
    fn of(name: &str) -> Self {
        if let Some(key) = names::task_key(name) {
            return Self::Field(key);
        }
        let words = names::words(name);
        let whole = words.concat();
        let start = names::plain(name.split(['(', '[', '_', ' ']).next().unwrap_or_default());
        let has = |list: &str| words.iter().any(|word| among(list, word));

        if among(HARMLESS_STARTS, &whole) || among(HARMLESS_STARTS, &start) {
            Self::Harmless
        } else if Rules::NAMES.iter().any(|rule| names::is(name, rule))
            || whole.starts_with("preempt")
        {
            Self::Rule
        } else if let Some(meaning) = near_miss(&words, &start) {
            Self::NearMiss(meaning)
        } else if has(MEASURES) || has(REMARKS) {
            Self::Harmless
        } else if let Some(group) = words.iter().find_map(|word| group(word)) {
            Self::Divides(group)
        } else if let Some(meaning) = hinted(&words) {
            Self::Perhaps(meaning)
        } else if has(HARMLESS_WORDS) {
            Self::Harmless
        } else {
            Self::Unknown
        }
    }
}

impl Group {
    /// Why tasks in several such groups are refused, and the fix.
    pub fn why_only_one(self) -> &'static str {
        match self {
            Self::Processor | Self::Node => {
                "the model has one processor and not several, so put each one's tasks in a file of \
                 their own"
            }
            Self::Set => "these are several sets, so put each in a file of its own",
        }
    }
}

/// The roles of the names in one header, or of the keys of one task, which bear on each other.
pub fn of_each(names: &[&str]) -> Vec<Role> {
    let mut roles: Vec<_> = names.iter().map(|name| Role::of(name)).collect();

    let sender = Role::Divides(Group::Node);
    if roles.contains(&sender) && are_about_a_bus(names) {
        roles.iter_mut().filter(|role| **role == sender).for_each(|role| *role = Role::Harmless);
    }

    // Of "ID" and "Name", the name is the label.
    let label = Role::Field(TaskKey { meaning: Meaning::Name, unit: None });
    let labels: Vec<_> = (0..roles.len()).filter(|&index| roles[index] == label).collect();
    if labels.len() > 1 {
        let is_name = |index: &&usize| names::plain(names[**index]).ends_with("name");
        let kept = *labels.iter().rfind(is_name).unwrap_or(&labels[0]);
        for index in labels.into_iter().filter(|&index| index != kept) {
            roles[index] = Role::Harmless;
        }
    }
    roles
}

/// Tasks that send messages are not on a bus themselves.
fn are_about_a_bus(names: &[&str]) -> bool {
    let words: Vec<_> = names.iter().flat_map(|name| names::words(name)).collect();
    words.iter().any(|word| among(BUS_WORDS, word)) && !words.iter().any(|word| word == "task")
}

fn near_miss(words: &[String], start: &str) -> Option<Meaning> {
    const SPELLED_OUT: [&str; 7] =
        ["period", "wcet", "deadline", "offset", "jitter", "initial", "max_misses"];
    let whole = words.concat();
    let has_stem = |stems: &str| stems.split(' ').any(|stem| whole.contains(stem));
    // Only at the start of a word, or "transmission" and "definition" would match.
    let has_prefix = |prefix| words.iter().any(|word| word.starts_with(prefix));

    let (name, _) = names::split_unit(words);
    if let Some(meant) = names::likely(&name.concat(), &SPELLED_OUT) {
        names::task_key(meant).map(|key| key.meaning)
    } else if has_prefix("miss") || has_stem("misses") {
        Some(Meaning::MaxMisses)
    } else if let Some(&(meaning, _)) = STEMS.iter().find(|(_, stems)| has_stem(stems)) {
        Some(meaning)
    } else if has_prefix("init") {
        Some(Meaning::Initial)
    } else if among("t c d m k", start) {
        names::task_key(start).map(|key| key.meaning)
    } else {
        None
    }
}

fn hinted(words: &[String]) -> Option<Meaning> {
    let has = |hints| words.iter().any(|word| among_or_joined(hints, word, AROUND_A_HINT));
    HINTS.iter().find(|(_, hints)| has(hints)).map(|&(meaning, _)| meaning)
}

/// The group that a word such as `core`, `cpuid` or `node2` stands for.
fn group(word: &str) -> Option<Group> {
    let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_named_by = |names| among_or_joined(names, word, AROUND_A_GROUP);
    GROUPS.iter().find(|(_, names)| is_named_by(names)).map(|&(group, _)| group)
}

/// Whether `word` is in `list`, as it is or without one of the `affixes` at its start or its end.
fn among_or_joined(list: &str, word: &str, affixes: &str) -> bool {
    let without = |affix| word.strip_prefix(affix).or(word.strip_suffix(affix));
    among(list, word) || affixes.split(' ').filter_map(without).any(|rest| among(list, rest))
}
