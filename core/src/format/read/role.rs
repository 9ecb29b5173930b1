//! Classifies a column or a task's key by the words in its name, so that the readers can decide
//! whether to use it, ignore it or refuse it.

use super::names::{self, Meaning, TaskKey, among};
use super::stated_rule::StatedRule;
use crate::format::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The name is that of a task's field.
    Field(TaskKey),
    /// The name resembles this field's too much to be ignored, but not enough to be used for it.
    Resembles(Meaning),
    /// The name may be another word for this field. It can be ignored if the task already has that
    /// field.
    Synonym(Meaning),
    /// The column or key states a scheduling rule.
    Rule(StatedRule),
    /// The value limits how many consecutive jobs miss, or meet, their deadlines.
    ConsecutiveLimit,
    /// The value puts each task in a group. It can be ignored if all tasks are in the same group.
    Grouping(Group),
    /// The value is known to have no effect on the verdict.
    Harmless,
    /// The name has a word such as "size" or "response". It can be ignored unless its value is a
    /// time.
    Statistic,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Processor,
    Set,
    /// A group such as a node or a channel, which may or may not have a processor of its own.
    Unclear,
}

/// Names for free text.
pub const REMARKS: &str = "note notes comment comments remark remarks description desc";

/// A name that starts with one of these is harmless, whatever else it holds.
const HARMLESS_STARTS: &str = "bcet acet wcrt priority prio bestcaseexecutiontime \
    averageexecutiontime responsetime hyperperiod sender transmitter receiver receivers startbit \
    startbyte startaddress";

/// Words that make a name a [`Role::Statistic`], unless another of its words gives it a different
/// role.
const STATISTICS: &str = "priority id uid uuid index number criticality importance weight color \
    colour tag tags labels meta metadata title owner author dlc size length payload bytes bits \
    energy power memory stack response rate frequency hz u";

/// With one of these words, a name such as "CPU load" is a measurement and does not identify a
/// processor.
const MEASURES: &str = "load util utilization utilisation usage percent share density";

/// With one of these words, a response time or a latency is a requirement, and so may be a
/// deadline.
const DEMANDED: &str = "required requirement req allowed constraint limit";
/// With one of these words, a response time is a measured or computed result.
const OBSERVED: &str = "worst best wc bc avg average mean min measured observed actual computed";

/// A name that contains one of these, even within a word, is a [`Role::Resembles`].
const STEMS: [(Meaning, &str); 6] = [
    (Meaning::Jitter, "jitter"),
    (Meaning::Blocking, "blocking blocktime"),
    (Meaning::Deadline, "deadline"),
    (Meaning::Offset, "offset phase release arrival"),
    (Meaning::Wcet, "wcet"),
    (Meaning::Period, "period"),
];

/// Words that make a name a [`Role::Synonym`], if all its other words are in [`AROUND_A_SYNONYM`].
const SYNONYMS: [(Meaning, &str); 4] = [
    (Meaning::Jitter, "jit jtr"),
    (Meaning::Blocking, "suspension"),
    (
        Meaning::Deadline,
        "d dl ddl dln dline due latest échéance echeance frist plazo prazo scadenza",
    ),
    (Meaning::Offset, "t0 r0 a0 activation start ready ofs offs décalage decalage versatz"),
];

const AROUND_A_SYNONYM: &str = "max min abs absolute rel relative e2e time date tick ticks job task \
    first delay finish completion end by";

pub const PROCESSORS: &str = "core cores cpu cpus processor processors pe hart affinity \
    prozessor kern processeur procesador processador processore";

const UNCLEAR_GROUPS: &str = "ecu node host proc resource resources partition cluster machine bus \
    channel mapping set taskset";

/// Words that may accompany the name of a group, as in `cpuid` and `target core`.
const AROUND_A_GROUP: &str =
    "id no nr num number idx index name mask affinity assigned target task";

/// A header with one of these words lists the messages on a bus.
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

        if has("response latency") && has(DEMANDED) {
            Self::Synonym(Meaning::Deadline)
        } else if among(HARMLESS_STARTS, &whole) || among(HARMLESS_STARTS, &start) {
            Self::Harmless
        } else if limits_jobs_in_a_row(&whole) {
            Self::ConsecutiveLimit
        } else if names::is_barred_m(name) || (has("m") && has("bar overline")) {
            Self::Resembles(Meaning::MaxMisses)
        } else if let Some(meaning) = resembled_field(&words, &start) {
            // `C_min` is the BCET, and not a misspelling of `C`.
            if names::bcet_key(name).is_some() { Self::Harmless } else { Self::Resembles(meaning) }
        } else if has(REMARKS) || among("title tags", &whole) || (has("response") && has(OBSERVED))
        {
            Self::Harmless
        } else if has(MEASURES) {
            Self::Statistic
        } else if let Some(role) = group(&words).map(Self::Grouping).or_else(|| synonym(&words)) {
            role
        } else if has(STATISTICS) {
            Self::Statistic
        } else {
            Self::Unknown
        }
    }

    /// Returns [`Role::Rule`] if `name` and its `value` state a scheduling rule, and otherwise this
    /// role.
    pub fn or_rule(self, name: &str, value: &str) -> Self {
        let rule = match self {
            Self::Field(_) | Self::ConsecutiveLimit => None,
            Self::Unknown => StatedRule::of(name, value).or_else(|| StatedRule::of_value(value)),
            _ => StatedRule::of(name, value),
        };
        rule.map_or(self, Self::Rule)
    }

    /// Returns the role of a processor if the name is unclear but `value` looks like `core_1`.
    pub fn with_value(self, value: &str) -> Self {
        let is_open = matches!(self, Self::Unknown | Self::Grouping(Group::Unclear));
        let unnumbered = value.trim_end_matches(|c: char| c.is_ascii_digit());
        if is_open && unnumbered != value && among(PROCESSORS, &names::plain(unnumbered)) {
            return Self::Grouping(Group::Processor);
        }
        self
    }
}

impl Group {
    /// Returns the error for a column or a key that puts the tasks in several groups.
    pub fn refusal(self, name: &str) -> String {
        let why = match self {
            Self::Set => "these are several sets, so put each",
            _ => "the model has one processor and not several, so put each processor's tasks",
        };
        format!("{} has several values; {why} in a file of its own", quoted(name))
    }
}

/// Classifies all names of one header, or all keys of one task. They are taken together because one
/// name can change what another means.
pub fn of_each(names: &[&str]) -> Vec<Role> {
    let mut roles: Vec<_> = names.iter().map(|name| Role::of(name)).collect();

    // In a table of messages, a node is only the sender, and all messages share the bus. In a table
    // of tasks, each node is a processor.
    if roles.iter().any(|role| matches!(role, Role::Grouping(_))) {
        let words: Vec<_> = names.iter().map(|name| names::words(name)).collect();
        let has = |list| words.iter().flatten().any(|word| among(list, word));
        let is_sender = |word: &String| among_or_joined("ecu node host", word, AROUND_A_GROUP);
        let is_bus = has(BUS_WORDS) && !has("task");
        for (role, words) in roles.iter_mut().zip(&words) {
            if is_bus && matches!(role, Role::Grouping(_)) && words.iter().any(is_sender) {
                *role = Role::Harmless;
            }
        }
    }

    // If there are both "ID" and "Name", the tasks are labelled by "Name".
    let label = Role::Field(Meaning::Name.into());
    let labels = || (0..roles.len()).filter(|&index| roles[index] == label);
    let named = labels().rfind(|&index| names::plain(names[index]).ends_with("name"));
    let kept = named.or(labels().next());
    let others = roles.iter_mut().enumerate().filter(|(index, _)| Some(*index) != kept);
    others.filter(|(_, role)| **role == label).for_each(|(_, role)| *role = Role::Harmless);
    roles
}

/// Accepts "Max in a row" and "consecutive misses", but not "Consecutive number".
fn limits_jobs_in_a_row(plain_name: &str) -> bool {
    let has = |stems: &str| stems.split(' ').any(|stem| plain_name.contains(stem));
    let is_limit = has("miss drop loss lost skip fail hit max limit allow tolera");
    (is_limit && has("inarow inrow consec successive contiguous streak backtoback"))
        || has("missburst burstmiss rowmiss missrow missesrow missrun")
        || among("inarow consecutive", plain_name)
}

/// Returns the error for a [`Role::ConsecutiveLimit`], which names the (m,k) constraint that
/// `value` equals.
pub fn consecutive_limit_error(name: &str, value: &str) -> String {
    let refusal = format!(
        "{} limits the jobs in a row, which is not the same as a limit on any k jobs",
        quoted(name)
    );
    if names::words(name).iter().any(|word| among("hit hits met", word)) {
        return refusal;
    }
    let example = value.parse::<u32>().map(|it| format!(", so {it} is (1,{})", u64::from(it) + 1));
    format!(
        "{refusal}. At most x misses in a row is (m,k) = (1, x + 1){}; write that as m and k",
        example.unwrap_or_default()
    )
}

fn resembled_field(words: &[String], start: &str) -> Option<Meaning> {
    const SPELLED_OUT: [&str; 7] =
        ["period", "wcet", "deadline", "offset", "jitter", "initial", "max_misses"];
    let whole = words.concat();
    let has_stem = |stems: &str| stems.split(' ').any(|stem| whole.contains(stem));
    // These must start a word, or "transmission" and "definition" would match.
    let has_prefix = |prefix| words.iter().any(|word| word.starts_with(prefix));

    let (name, _) = names::split_unit(words);
    if let Some(meant) = names::likely(&name.concat(), &SPELLED_OUT) {
        names::meaning(meant)
    } else if has_prefix("miss") || has_stem("misses") {
        Some(Meaning::MaxMisses)
    } else if let Some(&(meaning, _)) = STEMS.iter().find(|(_, stems)| has_stem(stems)) {
        Some(meaning)
    } else if has_prefix("init") {
        Some(Meaning::Initial)
    } else {
        among("t c d m k", start).then(|| names::meaning(start))?
    }
}

/// Recognises a synonym only if it is the name's one significant word, since "DL rate" and "Start
/// address" are about something else.
fn synonym(words: &[String]) -> Option<Role> {
    let (name, _) = names::split_unit(words);
    let mut telling = name.iter().filter(|word| !among(AROUND_A_SYNONYM, word));
    let word = telling.next().filter(|_| telling.next().is_none())?;
    let found = SYNONYMS.iter().find(|(_, list)| among_or_joined(list, word, AROUND_A_SYNONYM));
    found.map(|&(meaning, _)| Role::Synonym(meaning))
}

/// Recognises the name of a group. "Core ID" and "Set" are certain, while "Max CPU time" and
/// "Instruction set" are unclear.
fn group(words: &[String]) -> Option<Group> {
    let is_in = |list, word: &String| among_or_joined(list, word, AROUND_A_GROUP);
    let first = words.iter().find(|word| !among(AROUND_A_GROUP, word)).or(words.first())?;
    let last = words.iter().rfind(|word| !among(AROUND_A_GROUP, word)).unwrap_or(first);
    if is_in(PROCESSORS, first) || is_in(PROCESSORS, last) || is_in("ecu bus", first) {
        Some(Group::Processor)
    } else if is_in("set taskset", first) {
        Some(Group::Set)
    } else {
        let is_group = |word| is_in(PROCESSORS, word) || is_in(UNCLEAR_GROUPS, word);
        words.iter().any(is_group).then_some(Group::Unclear)
    }
}

/// Whether `word` is in `list`, by itself or joined to one of the `affixes` or to a number.
fn among_or_joined(list: &str, word: &str, affixes: &str) -> bool {
    let bare = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let without = |affix| bare.strip_prefix(affix).or(bare.strip_suffix(affix));
    let mut rests = affixes.split(' ').filter_map(without);
    among(list, word) || among(list, bare) || rests.any(|rest| among(list, rest))
}
