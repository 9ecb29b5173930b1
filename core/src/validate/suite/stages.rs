//! The task sets of a run, in order: the paper's and the regressions, the smallest sets, the deep
//! ones, generated ones that are hard in some way, and systems, under each declared rule set.

use super::deep::{deep_trials, deepest_of_some};
use super::probe::reach;
use super::trial::Trial;
use crate::corpus;
use crate::generate::{Dice, Enumeration, Hardship, jobs_to_follow, system};
use crate::model::{Ask, Rules, TaskSet, VerdictKind};
use crate::validate::declared::{Capabilities, RuleSet, Starts};
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Behaviour, Flaw, Flaws, Prediction};
use crate::validate::subject::Host;

/// It takes about this many generated sets for every kind of hard input to come up.
const GENERATED_PER_RULE_SET: usize = 200;
/// How many sets a survey has.
const SURVEY: usize = 560;

/// Small sets take every second turn, and these the others.
const TURNS: [Hardship; 19] = {
    use Hardship::*;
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

pub struct Suite<'a> {
    declared: &'a Capabilities,
    host: Host,
    seed: u64,
    /// The trials before the generated ones.
    listed: Vec<Trial>,
    /// The number of the first system.
    systems_from: u64,
}

impl<'a> Suite<'a> {
    pub fn new(
        declared: &'a Capabilities,
        host: Host,
        seed: u64,
        cases: u64,
        systems: bool,
    ) -> Self {
        // A process may be an interpreter, and a Rust value may be built without optimisation.
        let sets_per_system = match host {
            Host::Process => 100,
            Host::Rust => 50,
            Host::Library => 16,
        };
        let systems_from = if systems { cases - cases / sets_per_system } else { cases };

        // However few the cases, each stage gets some.
        let cases = usize::try_from(systems_from).unwrap_or(usize::MAX);
        let mut listed = examples(declared);
        listed.truncate(cases.div_ceil(3));
        let deep = declared.rule_sets.iter().flat_map(|&it| deep_trials(it, declared, seed));
        let deep: Vec<_> = deep.take((cases - listed.len()) / 3).collect();
        let left = cases - listed.len() - deep.len();
        let spare = left.saturating_sub(GENERATED_PER_RULE_SET * declared.rule_sets.len());
        listed.extend(smallest(declared).take(spare.clamp(left / 3, left / 3 * 2)));
        // These come late, so that an implementation's own rules are known by then. Under other
        // rules a deep case may have no end in reach.
        listed.extend(deep);
        Self { declared, host, seed, listed, systems_from }
    }

    /// The trial with this number; `None` if the declared limits leave no room for one.
    pub fn get(&self, number: u64) -> Option<Trial> {
        let Some(generated) = number.checked_sub(self.listed.len() as u64) else {
            return Some(self.listed[number as usize].clone());
        };
        let count = self.declared.rule_sets.len() as u64;
        let rule_set = self.declared.rule_sets[generated.checked_rem(count)? as usize];
        let dice = &mut Dice::from_seed(self.seed, generated);
        if number >= self.systems_from {
            return self.system(rule_set, dice);
        }
        hard_trial(self.declared, rule_set, generated / count, dice)
    }

    /// Quick evidence on what an implementation does. Every second set is plain: it starts from all
    /// ones and has C ≤ D = T, which few bugs spoil.
    pub fn survey(declared: &Capabilities) -> Vec<Trial> {
        use Hardship::*;
        let mut plain = declared.clone().with_starts(Starts::Ones).with_offsets(false);
        plain = plain.with_short_deadlines(false).with_long_jobs(false);
        plain.limits.max_k = plain.limits.max_k.min(8);
        let mut trials = examples(declared);
        // Each of many rule sets needs evidence of its own, though less than a single one does.
        let turns = (SURVEY / declared.rule_sets.len().max(1)).max(SURVEY / 8);
        for turn in 0..turns {
            let within = if turn % 2 == 0 { &plain } else { declared };
            let hardship =
                [Small, Medium, Small, UnevenPeriods, Small, LongSequences, Small][turn % 7];
            for &rule_set in &declared.rule_sets {
                let dice = &mut Dice::from_seed(0, trials.len() as u64);
                trials.extend(trial(hardship, within, rule_set, dice));
            }
        }
        trials
    }

    /// Where a trace has to end at the first violation, most systems would have a short one. So
    /// this takes the first of several that runs clean, or else the last.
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
        let mut small = || trial(Hardship::Small, declared, rule_set, dice);
        return (0..90).filter_map(|_| small()).find(turns_on_work_in_flight).or_else(small);
    }
    let hardship = match TURNS[slot] {
        _ if turn.is_multiple_of(2) => Hardship::Small,
        Hardship::RoundBound if round.is_multiple_of(3) => {
            let set = deepest_of_some(rule_set.rules, limits, dice)?;
            return Some(Trial::new(set, rule_set, 4 * Trial::LONG));
        }
        // Tick by tick these are slow to answer, so most of their turns go to others.
        Hardship::LargeTimes if limits.suggest_tick_by_tick() && (round % 16, slot) != (0, 5) => {
            Hardship::LargePeriods
        }
        hardship => hardship,
    };
    trial(hardship, declared, rule_set, dice)
}

fn trial(
    hardship: Hardship,
    declared: &Capabilities,
    rule_set: RuleSet,
    dice: &mut Dice,
) -> Option<Trial> {
    use Hardship::*;
    let limits = &declared.limits;
    let work = match hardship {
        LongSequences | LargeDistances | ManyTasks | RoundBound | WrappingStamps => Trial::LONG,
        SlowDrift => 4 * Trial::LONG,
        _ => Trial::SHORT,
    };
    let trial = Trial::new(hardship.generate(dice, rule_set.rules, limits)?, rule_set, work);
    Some(match hardship {
        LargePeriods => trial.simulated_up_to(40),
        // A pick costs the same however late it is, and a schedule that goes by ticks does not.
        WrappingStamps if limits.suggest_tick_by_tick() => trial.followed(500).simulated_up_to(200),
        WrappingStamps => trial.followed(500),
        _ => trial,
    })
}

/// Whether a test that takes the k-sequences alone for the state calls the set schedulable, though
/// it is violated.
fn turns_on_work_in_flight(Trial { set, rule_set, .. }: &Trial) -> bool {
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

/// The corpus without its deep cases, under every declared rule set.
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

/// All sets of two tasks with T ≤ 2: those with k = 1 under every rule set, and then those with
/// k ≤ 2 dealt out among the rule sets.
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
