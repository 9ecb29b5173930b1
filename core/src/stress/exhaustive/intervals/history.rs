//! Gives a number to each of a task's histories that the search meets.
//!
//! Outcomes that are older than the m-th newest met deadline never affect a distance. So a history
//! is the ages of the m newest met deadlines, where the newest outcome has the age 0, and a task has
//! at most C(k, m) valid histories.

use hashbrown::HashMap;

use crate::model::Task;

/// The number of the initial sequence's history.
pub const INITIAL: u32 = 0;

/// A budget of states runs out before a history's number needs more bits than this.
const MAX_BITS: u32 = 31;

type Ages = Box<[u16]>;

pub struct Histories {
    m: usize,
    k: usize,
    by_number: Vec<History>,
    numbers: HashMap<Ages, u32>,
}

struct History {
    ages: Ages,
    distance: u32,
    /// The histories that follow a miss and a met deadline, once they have been asked for.
    next: [Option<u32>; 2],
}

impl Histories {
    pub fn new(task: &Task) -> Self {
        let mut histories =
            Self { m: task.m, k: task.k, by_number: Vec::new(), numbers: HashMap::new() };
        let newest_first = task.initial.bits().iter().rev().zip(0..);
        let ages = newest_first.filter(|&(&met, _)| met).map(|(_, age)| age);
        histories.number(ages.take(task.m).collect());
        histories
    }

    /// How many bits the number of a history of `task` can need. There may be one history more than
    /// the valid ones, since the initial sequence may be an error state.
    pub fn bits(task: &Task) -> u32 {
        let mut valid = 1u64;
        for chosen in 0..task.m.min(task.k - task.m) as u64 {
            valid = valid * (task.k as u64 - chosen) / (chosen + 1);
            if valid >> MAX_BITS > 0 {
                return MAX_BITS;
            }
        }
        valid.ilog2() + 1
    }

    #[inline]
    pub fn distance(&self, history: u32) -> u32 {
        self.by_number[history as usize].distance
    }

    /// The least distance of any history so far.
    pub fn least_distance(&self) -> usize {
        self.by_number.iter().fold(self.k, |least, history| least.min(history.distance as usize))
    }

    /// The history after one more outcome, if that step has been taken before.
    #[inline]
    pub fn known_next(&self, history: u32, met: bool) -> Option<u32> {
        self.by_number[history as usize].next[usize::from(met)]
    }

    /// The history after one more outcome, or `None` if that outcome leaves an error state.
    #[cold]
    pub fn next(&mut self, history: u32, met: bool) -> Option<u32> {
        let older = self.by_number[history as usize].ages.iter().map(|age| age + 1);
        let in_window = older.filter(|&age| usize::from(age) < self.k);
        let ages: Ages = met.then_some(0).into_iter().chain(in_window).take(self.m).collect();
        if ages.len() < self.m {
            return None;
        }
        let next = self.number(ages);
        self.by_number[history as usize].next[usize::from(met)] = Some(next);
        Some(next)
    }

    /// An upper bound on the memory that one history takes, with its entry in the table.
    pub fn bytes_each(&self) -> u64 {
        160 + 4 * self.m as u64
    }

    fn number(&mut self, ages: Ages) -> u32 {
        *self.numbers.entry(ages).or_insert_with_key(|ages| {
            let distance = ages.get(self.m - 1).map_or(0, |&age| self.k as u32 - u32::from(age));
            self.by_number.push(History { ages: ages.clone(), distance, next: [None; 2] });
            self.by_number.len() as u32 - 1
        })
    }
}
