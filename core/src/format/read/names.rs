//! The names that people give to a task's fields.

use std::sync::LazyLock;

use hashbrown::HashMap;

use crate::format::text::quoted;
use crate::format::time_scale::Unit;

/// The field of a task that a key or a column gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Name,
    Period,
    Wcet,
    /// The best-case execution time. Only [`bcet_key`] recognises it, since most callers leave it
    /// out.
    Bcet,
    Deadline,
    Offset,
    M,
    MaxMisses,
    K,
    /// Both m and k in one value, such as `(2,4)`.
    Constraint,
    Initial,
    /// The unit of a row's times.
    Unit,
    Jitter,
    Blocking,
    /// The letter R, which some books use for the first release and others for the response time.
    ReleaseOrResponse,
}

/// A recognised key of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TaskKey {
    pub meaning: Meaning,
    pub unit: Option<Unit>,
}

/// The names of each field. Case and punctuation are ignored, and the first name is the one in the
/// docs.
const NAMES: [(Meaning, &str); 14] = [
    (Meaning::Name, "name task taskname id taskid label message msg messagename stream tau"),
    (
        Meaning::Period,
        "period t periods cycletime cycle interval interarrival interarrivaltime \
         mininterarrival mininterarrivaltime minimuminterarrivaltime",
    ),
    (
        Meaning::Wcet,
        "wcet c executiontime exectime execution exec computationtime computation cost runtime \
         worstcaseexecutiontime transmissiontime txtime bursttime",
    ),
    (Meaning::Deadline, "deadline d deadlines dl ddl"),
    (
        Meaning::Offset,
        "offset o offsets phase phasing phi φ ϕ release releasetime releaseoffset arrival \
         arrivaltime starttime start startoffset activation activationdate activationtime acttime \
         initialdelay",
    ),
    (Meaning::M, "m minhits hits minmet"),
    (Meaning::MaxMisses, "max_misses misses maxmiss allowedmisses maxdeadlinemisses"),
    (Meaning::K, "k window windowsize windowlength"),
    (Meaning::Constraint, "mk mkfirm mkconstraint"),
    (
        Meaning::Initial,
        "initial init initialsequence initialksequence ksequence kseq sequence initseq history \
         initialstate initialhistory",
    ),
    (Meaning::Unit, "unit units timeunit timeunits"),
    (Meaning::Jitter, "jitter j releasejitter"),
    (Meaning::Blocking, "blocking b blockingtime suspension selfsuspension"),
    (Meaning::ReleaseOrResponse, "r"),
];

/// The names of the best-case execution time, besides those that [`BEST_CASE`] forms.
const BCET_NAMES: &str = "bcet bceti taskbcet bctt bestcase bestcasetime";

/// Words that turn a name of the WCET into one of the BCET, as in `C_min` and `best exec time`.
const BEST_CASE: &str = "min minimum minimal best bestcase";

/// The types that a header may add to a name, as in `period [uint32]`, without their number of
/// bits.
const TYPES: &str = "int integer uint i u f long short unsigned float double real decimal number \
                     numeric usize str string text tick ticks";

/// No field has a longer name. The limit matters because the time to match a name is quadratic in
/// its number of words.
const MAX_NAME_BYTES: usize = 200;

/// The keys under which a set may list its tasks.
pub const TASK_LISTS: [&str; 2] = ["tasks", "taskset"];

pub const USUAL_TASK_KEYS: [&str; 9] =
    ["name", "period", "wcet", "deadline", "offset", "m", "k", "initial", "max_misses"];

impl From<Meaning> for TaskKey {
    fn from(meaning: Meaning) -> Self {
        Self { meaning, unit: None }
    }
}

impl Meaning {
    /// Returns the field's name in the docs.
    pub fn word(self) -> &'static str {
        if self == Self::Bcet {
            return "bcet";
        }
        let (_, names) = NAMES.iter().find(|(meaning, _)| *meaning == self).expect("all are named");
        names.split(' ').next().unwrap_or(names)
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::Period | Self::Wcet | Self::Bcet | Self::Deadline | Self::Offset)
            || self.why_only_zero().is_some()
    }

    /// If the model supports only the value 0 for this field, returns the reason.
    pub fn why_only_zero(self) -> Option<&'static str> {
        match self {
            Self::Jitter => Some("jitter is outside the model, in which a job is released on time"),
            Self::Blocking => {
                Some("blocking is outside the model, in which a job waits only for the processor")
            }
            Self::ReleaseOrResponse => {
                Some("it may be a response time or a first release, which is called `offset` here")
            }
            _ => None,
        }
    }
}

/// Returns only the letters and digits of `key`, in lower case.
pub fn plain(key: &str) -> String {
    key.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether `key` equals `name` if case and punctuation are ignored. `name` must be in lower case.
pub fn is(key: &str, name: &str) -> bool {
    let letters = |text| str::chars(text).filter(|c| c.is_alphanumeric());
    letters(key).map(|c| c.to_ascii_lowercase()).eq(letters(name))
}

/// Whether `word` is in `list`, whose words are separated by spaces.
pub fn among(list: &str, word: &str) -> bool {
    list.contains(word) && list.split(' ').any(|listed| listed == word)
}

/// Splits a name into words in lower case, so that `relDeadline_ms` gives three. A `%` becomes the
/// word "percent".
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in name.chars() {
        if previous.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        match c {
            '%' => spaced.push_str(" percent "),
            _ if c.is_alphanumeric() => spaced.extend(c.to_lowercase()),
            _ => spaced.push(' '),
        }
        previous = c;
    }
    spaced.split_whitespace().map(String::from).collect()
}

/// Whether `word` is a type such as `int` or `uint32`. It must be in lower case.
pub fn is_type(word: &str) -> bool {
    among(TYPES, word.trim_end_matches(|c: char| c.is_ascii_digit()))
}

/// Splits the words of "Period in ms" or "period [uint32]" into the name proper and the unit.
pub fn split_unit(mut words: &[String]) -> (&[String], Option<Unit>) {
    let mut unit = None;
    while let [rest @ .., last] = words
        && !rest.is_empty()
    {
        if unit.is_none() && Unit::from_word(last).is_some() {
            unit = Unit::from_word(last);
        } else if !is_type(last) && last != "in" {
            break;
        }
        words = rest;
    }
    (words, unit)
}

/// Returns the unit in a name, even if the rest of the name is unknown.
pub fn unit_in(name: &str) -> Option<Unit> {
    match &words(name)[..] {
        // A title that is only "S" is more likely a symbol than the unit of seconds.
        [only] if only != "s" => Unit::from_word(only),
        words => split_unit(words).1,
    }
}

/// Returns the field that `key` names, if there is no doubt about it.
pub fn task_key(key: &str) -> Option<TaskKey> {
    // This is a quick way to reject most cells of a table: no field's name has a `%`, or a word
    // that starts with a digit.
    let starts_a_number = |pair: &[u8]| pair[1].is_ascii_digit() && b" :,".contains(&pair[0]);
    let has_a_number = key.starts_with(|c: char| c.is_ascii_digit())
        || key.as_bytes().windows(2).any(starts_a_number);
    if key.len() > MAX_NAME_BYTES || has_a_number || key.contains('%') || is_barred_m(key) {
        return None;
    }
    if let Some(meaning) = meaning_of_name(&plain(key)) {
        return Some(meaning.into());
    }
    let words = words(key);
    let (name, unit) = split_unit(&words);
    let meaning = meaning_of_words(name)?;
    // In "Sequence (text)" the last word is a type. In "Sequence number" and "Cycle number" it is
    // part of the name, which then means something else.
    let is_typed = name.len() == words.len() || key.contains(['(', '[', '<', ':']);
    let is_time = meaning.is_time() && (is_typed || words[words.len() - 1] != "number");
    (is_time || (unit.is_none() && is_typed)).then_some(TaskKey { meaning, unit })
}

/// Recognises a name for the best-case execution time, with its unit.
pub fn bcet_key(key: &str) -> Option<TaskKey> {
    let is_bcet = |words: &[String]| {
        let name = words.concat();
        let without = |word| name.strip_prefix(word).or(name.strip_suffix(word));
        let mut rests = BEST_CASE.split(' ').filter_map(without);
        among(BCET_NAMES, &name) || rests.any(|rest| meaning_of_name(rest) == Some(Meaning::Wcet))
    };
    let words = if key.len() <= MAX_NAME_BYTES { words(key) } else { return None };
    let (name, unit) = split_unit(&words);
    let is_said_twice = |middle| is_bcet(&name[..middle]) && is_bcet(&name[middle..]);
    (is_bcet(name) || (1..name.len()).any(is_said_twice))
        .then_some(TaskKey { meaning: Meaning::Bcet, unit })
}

pub fn meaning(key: &str) -> Option<Meaning> {
    task_key(key).map(|key| key.meaning)
}

/// Whether `key` is m with a bar or a similar accent. Much of the literature uses that for the
/// number of misses.
pub fn is_barred_m(key: &str) -> bool {
    let is_mark = |c| matches!(c, '\u{300}'..='\u{36f}' | '¯' | '‾' | '′' | '¬' | '~' | '!' | '?');
    key.contains(is_mark)
        && matches!(meaning(&key.replace(is_mark, "")), Some(Meaning::M | Meaning::Constraint))
}

/// Recognises one name, or two names for the same field as in "Period (T)".
fn meaning_of_words(words: &[String]) -> Option<Meaning> {
    let said_twice = |middle| {
        let (first, second) = words.split_at(middle);
        let meaning = meaning_of_name(&first.concat())?;
        (meaning_of_name(&second.concat()) == Some(meaning)).then_some(meaning)
    };
    meaning_of_name(&words.concat()).or_else(|| (1..words.len()).find_map(said_twice))
}

/// Looks up a name that has been through [`plain`].
fn meaning_of_name(name: &str) -> Option<Meaning> {
    static BY_NAME: LazyLock<HashMap<String, Meaning>> = LazyLock::new(|| {
        let mut by_name = HashMap::new();
        for (meaning, names) in NAMES {
            // These words may stand before or after the name without changing its meaning.
            let qualifiers = match meaning {
                Meaning::Deadline => &["", "rel", "relative"][..],
                Meaning::Offset => &["", "first", "initial"],
                _ => &[""],
            };
            for name in names.split(' ').map(plain) {
                let forms = |word| [format!("{word}{name}"), format!("{name}{word}")];
                by_name.extend(qualifiers.iter().flat_map(forms).map(|form| (form, meaning)));
            }
        }
        by_name
    });
    // The paper gives each letter a subscript, as in T_i.
    let letter = name.strip_suffix(['i', 'ᵢ']).filter(|letter| letter.chars().count() == 1);
    [Some(name), letter, name.strip_prefix("task")]
        .into_iter()
        .find_map(|it| BY_NAME.get(it?).copied())
}

/// Returns the one of `names` that `key` is probably a misspelling of.
pub fn likely<'n>(key: &str, names: &[&'n str]) -> Option<&'n str> {
    let key = plain(key);
    let typos = |name: &str| strsim::damerau_levenshtein(&key, &plain(name));
    let comparable = names.iter().filter(|name| name.len().abs_diff(key.len()) <= 3);
    comparable.filter(|name| 3 * typos(name) < name.len()).min_by_key(|name| typos(name)).copied()
}

pub fn unknown_key(key: &str, names: &[&str]) -> String {
    match likely(key, names) {
        Some(name) => did_you_mean(key, name),
        None if key == "<<" => "merge keys (`<<`) are not read; write the fields out".into(),
        None => format!("unknown key {}; the keys here are {}", quoted(key), names.join(", ")),
    }
}

pub fn did_you_mean(key: &str, name: &str) -> String {
    format!("unknown key {}; did you mean `{name}`?", quoted(key))
}
