//! The task sets of a run, in order.
//!
//! The kinds of set take turns, so that a run which is cut short has had some of each. It opens
//! with the paper's examples, the regressions and the sets that show which rules an implementation
//! follows. The deep sets and the smallest ones come next. Generated edge cases and systems, which
//! are large realistic sets, are mixed in throughout.

use super::deep::{deep_trials, deepest_of_some, latest_failure_with_short_sequences};
use super::probe::reach;
use super::trial::Trial;
use crate::corpus;
use crate::generate::{Dice, EdgeCase, Enumeration, jobs_to_follow, system};
use crate::model::{Ask, Op, Rules, Task, TaskSet, VerdictKind};
use crate::validate::declared::{Capabilities, RuleSet, Starts};
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Behaviour, Flaw, Flaws, Prediction};
use crate::validate::subject::Host;

/// It takes about this many generated sets for every kind of hard input to come up.
const GENERATED_PER_RULE_SET: usize = 200;
/// After this many sets, the replies show which rules an implementation follows.
pub const OPENING: u64 = 400;
/// The opening has this many ordinary sets.
const ORDINARY_SETS: usize = 160;
/// While there are listed sets left, one set in this many is a generated one.
const GENERATED_EVERY: u64 = 4;

/// Small sets take every second turn, and these kinds share the other turns.
const TURNS: [EdgeCase; 19] = {
    use EdgeCase::*;
    [
        LongSequences,
        Medium,
        LargeDistances,
        Simultaneous,
        ManyTasks,
        LargeTimes,
        SlowDrift,
        RoundBound,
        UnevenPeriods,
        WrappingStamps,
        LongSequences,
        Medium,
        LargePeriods,
        Simultaneous,
        LargeDistances,
        Medium,
        LargeTimes,
        UnevenPeriods,
        WrappingStamps,
    ]
};

pub struct Suite {
    declared: Capabilities,
    host: Host,
    seed: u64,
    /// These trials are prepared in advance. The others are generated on demand.
    listed: Vec<Trial>,
    /// Each block of this many sets has one system.
    sets_per_system: Option<u64>,
}

impl Suite {
    pub fn new(declared: &Capabilities, host: Host, seed: u64, cases: u64, systems: bool) -> Self {
        // Slow hosts get fewer systems: a process may be an interpreter, and Rust a debug build.
        let sets_per_system = systems.then_some(match host {
            Host::Process => 100,
            Host::Rust => 50,
            Host::Library => 16,
        });

        // Each kind of set gets a share, however few cases there are.
        let cases = usize::try_from(cases).unwrap_or(usize::MAX);
        let deep = declared.rule_sets.iter().flat_map(|&it| deep_trials(it, declared, seed));
        let mut deep: Vec<_> = deep.take(cases / 4).collect();
        // Under other rules a deep set may run very long, so most wait until the rules are known.
        let first_deep = deep.drain(..deep.len().min(1)).collect();
        let mut examples = examples(declared);
        let later_examples = examples.split_off(examples.len().min(50));
        let mut listed =
            interleaved([examples, ordinary(declared), tie_sets(declared), first_deep]);
        // The rules are easiest to infer if every job takes its wcet and is released on time.
        listed.iter_mut().for_each(|trial| trial.is_varied = false);
        listed.truncate(cases.div_ceil(2));
        let left = cases - listed.len() - deep.len();
        let spare = left.saturating_sub(GENERATED_PER_RULE_SET * declared.rule_sets.len());
        let small = later_examples.into_iter().chain(smallest(declared));
        let mut small: Vec<_> = small.take(spare.clamp(left / 3, left / 3 * 2)).collect();
        let rest_of_opening = (OPENING as usize * 3 / 4).saturating_sub(listed.len());
        listed.extend(small.drain(..rest_of_opening.min(small.len()).min(cases / 8)));
        listed.extend(interleaved([deep, small]));
        Self { declared: declared.clone(), host, seed, listed, sets_per_system }
    }

    /// Returns the trial with this number, or `None` if no such trial fits the declared limits.
    pub fn get(&self, number: u64) -> Option<Trial> {
        self.unsized_trial(number).map(|trial| trial.sized_for(self.host))
    }

    /// Returns the sets for an implementation whose schedules are wrong. The deepest sets have long
    /// sequences, so such a bug is likely to spoil them, and then to hide one in the exact test.
    pub fn reserve(&self) -> Vec<Trial> {
        let mut trials = Vec::new();
        for &rule_set in &self.declared.rule_sets {
            if self.declared.offers(Op::Verdict)
                && !rule_set.any_tie
                && let Some(trial) =
                    latest_failure_with_short_sequences(rule_set, &self.declared.limits)
                && self.listed.iter().all(|listed| listed.set != trial.set)
            {
                trials.push(trial.sized_for(self.host));
            }
        }
        trials
    }

    fn unsized_trial(&self, number: u64) -> Option<Trial> {
        let rule_sets = &self.declared.rule_sets;
        let count = rule_sets.len() as u64;
        let rule_set = |turn: u64| Some(rule_sets[turn.checked_rem(count)? as usize]);
        let mut rank = number;
        if let Some(length) = self.sets_per_system {
            // The system's place moves from block to block, so that every shard gets some.
            let block = number / length;
            let place = block * length + (15 + 37 * (block % length)) % length;
            if number == place {
                return self.system(rule_set(block)?, &mut Dice::from_seed(self.seed, !block));
            }
            rank -= block + u64::from(number > place);
        }
        let listed_before = (rank - rank / GENERATED_EVERY).min(self.listed.len() as u64);
        let is_generated = rank % GENERATED_EVERY == GENERATED_EVERY - 1;
        if let Some(trial) = self.listed.get(listed_before as usize).filter(|_| !is_generated) {
            return Some(trial.clone());
        }
        let turn = rank - listed_before;
        hard_trial(
            &self.declared,
            rule_set(turn)?,
            turn / count,
            &mut Dice::from_seed(self.seed, turn),
        )
    }

    /// If a trace must end at the first violation, most systems would have a short one. So this
    /// takes the first of several candidates that has no violation, or else the last.
    fn system(&self, rule_set: RuleSet, dice: &mut Dice) -> Option<Trial> {
        const CANDIDATES: usize = 30;
        let limits = &self.declared.limits;
        let mut set = system(dice, rule_set.rules, limits)?;
        for _ in 1..CANDIDATES {
            let until = set.time_for(jobs_to_follow(&set)).min(limits.last_instant(&set));
            if reach(&set, rule_set, limits, until) == until {
                break;
            }
            set = system(dice, rule_set.rules, limits)?;
        }
        Some(Trial::of_system(set, rule_set, limits, self.host))
    }
}

fn hard_trial(
    declared: &Capabilities,
    rule_set: RuleSet,
    turn: u64,
    dice: &mut Dice,
) -> Option<Trial> {
    let limits = &declared.limits;
    let round = turn / 2 / TURNS.len() as u64;
    let slot = (turn / 2 % TURNS.len() as u64) as usize;
    if (limits.offsets || rule_set.rules.overrun) && turn % 24 == 2 {
        let mut small = || trial(EdgeCase::Small, declared, rule_set, dice);
        return (0..90)
            .filter_map(|_| small())
            .find(verdict_depends_on_pending_jobs)
            .or_else(small);
    }
    let edge_case = match TURNS[slot] {
        _ if turn.is_multiple_of(2) => EdgeCase::Small,
        EdgeCase::RoundBound if round.is_multiple_of(3) => {
            let set = deepest_of_some(rule_set.rules, limits, dice)?;
            return Some(Trial::new(set, rule_set, 4 * Trial::LONG));
        }
        // A tick-by-tick simulator is slow on large times, so it seldom gets them.
        EdgeCase::LargeTimes if limits.suggest_tick_by_tick() && (round % 16, slot) != (0, 5) => {
            EdgeCase::LargePeriods
        }
        edge_case => edge_case,
    };
    trial(edge_case, declared, rule_set, dice)
}

fn trial(
    edge_case: EdgeCase,
    declared: &Capabilities,
    rule_set: RuleSet,
    dice: &mut Dice,
) -> Option<Trial> {
    use EdgeCase::*;
    let limits = &declared.limits;
    let work = match edge_case {
        LongSequences | LargeDistances | ManyTasks | RoundBound | WrappingStamps => Trial::LONG,
        SlowDrift => 4 * Trial::LONG,
        _ => Trial::SHORT,
    };
    let trial = Trial::new(edge_case.generate(dice, rule_set.rules, limits)?, rule_set, work);
    Some(match edge_case {
        LargePeriods => trial.simulated_up_to(40),
        // A late pick costs no more than an early one, but a long tick-by-tick schedule does.
        WrappingStamps if limits.suggest_tick_by_tick() => trial.followed(500).simulated_up_to(200),
        WrappingStamps => trial.followed(500),
        _ => trial,
    })
}

/// Says whether the set is violated, although a test that compares only the k-sequences would call
/// it schedulable.
fn verdict_depends_on_pending_jobs(Trial { set, rule_set, .. }: &Trial) -> bool {
    const MAX_JOBS: u64 = 200;
    let request = Request::new(Ask::Verdict, set.clone(), *rule_set);
    let kind_with = |flaws: &[Flaw]| {
        let behaviour = Behaviour { rule_set: *rule_set, flaws: Flaws(flaws.to_vec()) };
        match behaviour.predict(&request, None, MAX_JOBS) {
            Prediction::Says(Reply::Verdict(verdict)) => verdict.verdict,
            _ => None,
        }
    };
    kind_with(&[Flaw::SequencesOnly { waits_for_offsets: true }]) == Some(VerdictKind::Schedulable)
        && kind_with(&[]) == Some(VerdictKind::Violated)
}

/// Returns the corpus without its deep cases, under every declared rule set.
fn examples(declared: &Capabilities) -> Vec<Trial> {
    let mut trials = Vec::new();
    for known in corpus::all_cases() {
        let set = &known.case.set;
        if !known.is_deep() && declared.limits.admit(set) {
            let under = |&rule_set| Trial::new(set.clone(), rule_set, Trial::LONG);
            trials.extend(declared.rule_sets.iter().map(under));
        }
    }
    trials
}

/// Lists all sets of two tasks with T ≤ 2. Those with k = 1 come under every rule set, and then
/// those with k ≤ 2 are distributed among the rule sets.
fn smallest(declared: &Capabilities) -> impl Iterator<Item = Trial> {
    let sets = |max_k| {
        let all = Enumeration::new(2, 2, max_k).expect("these bounds are small");
        // A stride that shares no factor with the count spreads a partial pass over all sets.
        let sets = (0..all.len()).map(move |nth| all.get(nth * 1999 % all.len(), Rules::default()));
        sets.filter(|set| declared.limits.admit(set))
    };
    let trial = |set: &TaskSet, rule_set| Trial::new(set.clone(), rule_set, Trial::SHORT);
    let under_each = move |set| declared.rule_sets.iter().map(move |&it| trial(&set, it));
    let dealt = sets(2).zip(declared.rule_sets.iter().cycle());
    sets(1).flat_map(under_each).chain(dealt.map(move |(set, &it)| trial(&set, it)))
}

/// These sets start from all ones and have C ≤ D = T. Few bugs affect them, so the rules show.
fn ordinary(declared: &Capabilities) -> Vec<Trial> {
    use EdgeCase::*;
    let mut ordinary = declared.clone().with_starts(Starts::Ones).with_offsets(false);
    ordinary = ordinary.with_short_deadlines(false).with_long_jobs(false);
    ordinary.limits.max_k = ordinary.limits.max_k.min(8);
    let turns = declared.rule_sets.iter().cycle().take(ORDINARY_SETS).enumerate();
    let trials = turns.filter_map(|(turn, &rule_set)| {
        let edge_case =
            [Small, Medium, UnevenPeriods, Small, Medium, UnevenPeriods, Small][turn % 7];
        trial(edge_case, &ordinary, rule_set, &mut Dice::from_seed(0, turn as u64))
    });
    trials.collect()
}

/// These pairs of tasks have equal distances, and each tie order schedules them differently.
fn tie_sets(declared: &Capabilities) -> Vec<Trial> {
    const PERIOD_WCET_DEADLINE: [(u64, u64, u64); 10] = [
        (2, 2, 2),
        (4, 1, 4),
        (4, 1, 2),
        (3, 3, 3),
        (6, 1, 6),
        (6, 1, 3),
        (2, 1, 2),
        (6, 3, 6),
        (3, 2, 3),
        (8, 1, 2),
    ];
    let tasks = PERIOD_WCET_DEADLINE.map(|(t, c, d)| Task::new(t, c, 1, 1).with_deadline(d));
    let pairs = (1..tasks.len()).flat_map(|gap| (0..tasks.len()).map(move |it| [it, it + gap]));
    let sets = pairs.map(|pair| pair.map(|task| tasks[task % tasks.len()].clone()).to_vec());
    let sets = sets.filter_map(|tasks| TaskSet::new(Rules::default(), tasks).ok());
    let dealt =
        sets.filter(|set| declared.limits.admit(set)).zip(declared.rule_sets.iter().cycle());
    dealt.map(|(set, &rule_set)| Trial::new(set, rule_set, Trial::SHORT)).collect()
}

/// Takes the first trial of each list, then the second of each, and so on.
fn interleaved<const N: usize>(lists: [Vec<Trial>; N]) -> Vec<Trial> {
    let mut numbered: Vec<_> =
        lists.into_iter().flat_map(|it| it.into_iter().enumerate()).collect();
    numbered.sort_by_key(|(number, _)| *number);
    numbered.into_iter().map(|(_, trial)| trial).collect()
}
