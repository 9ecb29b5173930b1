//! The three kinds of run and their settings, from hello to the report.

mod patience;

use std::collections::HashSet;
use std::time::Duration;

use patience::Patience;

use crate::format::Case;
use crate::model::{Op, TaskSet};
use crate::shard::Shard;
use crate::sim::{Naive, Simulator};
use crate::validate::declared::{Flags, GivenRules};
use crate::validate::explain::{self, Finding, Log, Mismatch, Shown, Shrinker};
use crate::validate::judge::{Exchange, Session};
use crate::validate::report::{Coverage, Report};
use crate::validate::subject::{Fault, Subject};
use crate::validate::suite::{NotAsked, Probe, Suite, Trial, replayed};

/// What a run goes through.
#[derive(Clone, Copy)]
pub enum Plan<'a> {
    Suite,
    /// A fuzzer's set, as it fits what is declared.
    One(&'a TaskSet),
    /// Saved cases, under their own rules.
    Replay(&'a [Case]),
}

/// `progress` hears of each set that is done.
pub fn run(
    subject: &mut dyn Subject,
    flags: &Flags,
    options: &Options,
    plan: Plan,
    progress: &dyn Fn(),
) -> Report {
    run_with(&Naive, subject, flags, options, plan, progress)
}

/// With `witness` to confirm the right answers.
pub fn run_with(
    witness: &dyn Simulator,
    subject: &mut dyn Subject,
    flags: &Flags,
    options: &Options,
    plan: Plan,
    progress: &dyn Fn(),
) -> Report {
    let mut report = Report::new(subject.host(), options.seed);
    let declared = match subject.start(options.timeout) {
        Ok(own) => flags.applied_to(own),
        Err(fault) => {
            report.findings.push(Finding::new(Shown::AtHello(fault)));
            return report;
        }
    };
    let mut session = Session::new(subject, witness, declared.clone(), options.timeout);
    let mut run = Run::new(&mut session, *options, progress);
    let mut findings = match plan {
        Plan::Suite if options.fail_fast => run.until_first_failure(),
        Plan::Suite => run.whole_suite(),
        Plan::One(set) => run.one(set),
        Plan::Replay(cases) => run.replay(cases, flags.rules),
    };
    let Run { coverage, closest, fault_at_exit, .. } = run;
    report.stopped = session.gone.as_ref().map(|it| format!("it did not start again: {}", it.what));

    let is_unsound = |it: &mut Finding| it.example().is_some_and(|example| !example.is_sound);
    report.harness_faults =
        findings.extract_if(.., is_unsound).filter_map(|it| it.case()).collect();
    // After a fault on a request, one on the way out is most likely the same.
    if let Some(fault) = fault_at_exit
        && !findings.iter().any(|it| it.fault().is_some_and(|it| it.kind == fault.kind))
    {
        findings.push(Finding::new(Shown::AtExit(fault)));
    }
    findings.sort_by_key(Finding::rank);

    let mut changed = declared.rule_sets.iter().map(|&it| (it, closest.applied_to(it)));
    report.closest_rules = changed.find(|(old, new)| old != new).map(|(_, new)| new);
    report.tried_under = session.declared.rule_sets.clone();
    report.flags = limits_that_remove(&findings, &mut session, options);
    if findings.iter().any(Finding::is_about_rules) {
        report.flags.rules = closest;
    }
    Report { findings, coverage, declared: Some(declared), ..report }
}

/// The natural limits of `findings`, as far as a shorter run within them shows that they help.
fn limits_that_remove(findings: &[Finding], session: &mut Session, options: &Options) -> Flags {
    let declared = session.declared.clone();
    let (mut limited, mut others): (Vec<_>, Vec<_>) =
        findings.iter().partition(|it| it.limit != Flags::default());
    let cases = (options.shard.count(options.cases) / 4).clamp(300, 2000);
    let options = Options { cases, shard: Shard::WHOLE, systems: false, ..*options };
    while !limited.is_empty() && session.gone.is_none() {
        let narrowed = explain::limits_to_try(&limited, &declared);
        session.declared = narrowed.clone();
        (session.lost, session.hangs) = (Duration::ZERO, 0);
        let mut run = Run::new(session, options, &|| {});
        let after = run.whole_suite();
        // A crash may only seem gone, where the requests that cause it were left out.
        let is_whole = !run.coverage.not_asked.contains_key(&NotAsked::Troublesome);
        let was_asked =
            |it: &Finding| is_whole || (it.fault().is_none() && run.coverage.compared() > 0);
        let stays = |it: &mut &Finding| !was_asked(it) || !explain::removes(it, &others, &after);
        let staying: Vec<_> = limited.extract_if(.., stays).collect();
        if staying.is_empty() {
            return Flags::between(&declared, &narrowed);
        }
        others.extend(staying);
    }
    Flags::default()
}

struct Run<'a, 'b> {
    session: &'a mut Session<'b>,
    options: Options,
    progress: &'a dyn Fn(),
    coverage: Coverage,
    patience: Patience,
    shrinker: Shrinker,
    asked_distances: HashSet<TaskSet>,
    /// What turns the declared rules into those that it follows.
    closest: GivenRules,
    fault_at_exit: Option<Fault>,
}

/// What some hundreds of small sets show, under one set of rules.
struct Survey {
    log: Log,
    /// The replies as they were given, before any was traced to a simpler op.
    replies: Vec<Exchange>,
}

impl<'a, 'b> Run<'a, 'b> {
    fn new(session: &'a mut Session<'b>, options: Options, progress: &'a dyn Fn()) -> Self {
        Self {
            shrinker: Shrinker::new(session.host(), options.patience.mul_f64(1.5)),
            session,
            options,
            progress,
            coverage: Coverage::default(),
            patience: Patience::new(options.patience),
            asked_distances: HashSet::new(),
            closest: GivenRules::default(),
            fault_at_exit: None,
        }
    }

    /// At the first failure the rules are settled. If they are not the declared ones, the suite
    /// begins again as if they were.
    fn whole_suite(&mut self) -> Vec<Finding> {
        let mut log = Log::default();
        let done = self.suite_from(0, &mut log, true);
        if log.wrong.is_empty() {
            return self.conclude(&[], false);
        }
        let first_failure = log.wrong[0].clone();
        let (under_declared, under_closest) = self.settle();
        let mut findings = Vec::new();
        if under_closest.is_some() {
            let Self { session, shrinker, closest, .. } = self;
            findings.extend(explain::rules_finding(
                session,
                shrinker,
                under_declared.replies,
                *closest,
            ));
        }
        if let Some(survey) = under_closest.filter(|_| !findings.is_empty()) {
            self.session.declared = self.session.declared.under(self.closest);
            self.coverage.cases = 0;
            log = survey;
            self.suite_from(0, &mut log, false);
        } else {
            self.closest = GivenRules::default();
            log.append(under_declared.log);
            self.suite_from(done, &mut log, false);
        }
        self.coverage.not_kept = log.dropped;
        self.fault_at_exit = self.session.finish().err();
        findings.extend(explain::findings(self.session, &mut self.shrinker, &log));
        // However its failures were sorted, a run that had one must not pass.
        if findings.is_empty() {
            let closest = GivenRules::default();
            findings.push(explain::finding_of(self.session, None, &first_failure, &log, closest));
        }
        findings
    }

    fn until_first_failure(&mut self) -> Vec<Finding> {
        let mut log = Log::default();
        self.suite_from(0, &mut log, true);
        self.conclude(&log.wrong[..log.wrong.len().min(1)], true)
    }

    fn one(&mut self, set: &TaskSet) -> Vec<Finding> {
        let exchanges = self.ask_trial(Trial::fitted(set, &self.session.declared));
        self.coverage.cases = 1;
        let failure = exchanges.into_iter().find(Exchange::has_failed).map(Mismatch::new);
        self.conclude(failure.as_slice(), true)
    }

    /// Gives the first failure of each case, as it is.
    fn replay(&mut self, cases: &[Case], given: GivenRules) -> Vec<Finding> {
        let shard = self.options.shard;
        let mut failures = Vec::new();
        for number in (0..shard.count(cases.len() as u64)).map(|nth| shard.case(nth)) {
            let exchanges =
                self.ask(replayed(&cases[number as usize], given, &self.session.declared));
            self.coverage.cases += 1;
            if exchanges.iter().all(Exchange::is_skipped) {
                self.coverage.uncompared_cases.push(number + 1);
            }
            failures.extend(exchanges.into_iter().find(Exchange::has_failed).map(Mismatch::new));
            (self.progress)();
            if self.options.fail_fast && !failures.is_empty() {
                break;
            }
        }
        self.conclude(&failures, false)
    }

    /// A finding for each failure, under the declared rules. A survey serves to name them.
    fn conclude(&mut self, failures: &[Mismatch], shrunk: bool) -> Vec<Finding> {
        self.fault_at_exit = self.session.finish().err();
        if failures.is_empty() {
            return Vec::new();
        }
        let (under_declared, under_closest) = self.settle();
        let log = under_closest.unwrap_or(under_declared.log);
        let finding = |failure| {
            let shrinker = shrunk.then_some(&mut self.shrinker);
            explain::finding_of(self.session, shrinker, failure, &log, self.closest)
        };
        failures.iter().map(finding).collect()
    }

    /// Goes through the shard's sets from its `first` on, and gives how many are then done.
    fn suite_from(&mut self, first: u64, log: &mut Log, stops_at_failure: bool) -> u64 {
        let Options { seed, cases, shard, systems, .. } = self.options;
        let declared = self.session.declared.clone();
        let suite = Suite::new(&declared, self.session.host(), seed, cases, systems);
        for nth in first..shard.count(cases) {
            if self.session.gone.is_some() || (stops_at_failure && !log.wrong.is_empty()) {
                return nth;
            }
            for exchange in self.ask_trial(suite.get(shard.case(nth))) {
                log.add(self.session, exchange);
            }
            self.coverage.cases += 1;
            (self.progress)();
        }
        shard.count(cases)
    }

    /// Sets `closest`. Gives a survey under the declared rules, and the log of one under the closest
    /// if they are others. Rules count only once a survey that declares them has borne them out.
    fn settle(&mut self) -> (Survey, Option<Log>) {
        let declared = self.survey(GivenRules::default());
        let mut best: Option<Survey> = None;
        if let Some(rules) = explain::closest_rules(&declared.replies, &self.session.declared) {
            let survey = self.survey(rules);
            if explain::bears_out(self.session, rules, &declared.replies, &survey.replies) {
                (self.closest, best) = (rules, Some(survey));
            }
        }

        // A common bug can hide the order of ties from that count, and an order may have no name.
        // Open ties accept much, so these have to explain nearly every wrong choice that is left.
        let choices = explain::unnamed_wrong_choices(&best.as_ref().unwrap_or(&declared).log);
        if let Some(ties) = explain::ties_of(&choices) {
            let rules = GivenRules { ties: Some(ties), ..self.closest };
            let survey = self.survey(rules);
            if explain::unnamed_wrong_choices(&survey.log).len() * 10 <= choices.len() {
                (self.closest, best) = (rules, Some(survey));
            }
        }
        (declared, best.map(|survey| survey.log))
    }

    fn survey(&mut self, rules: GivenRules) -> Survey {
        let under = self.session.declared.under(rules);
        let declared = std::mem::replace(&mut self.session.declared, under);
        let mut survey = Survey { log: Log::default(), replies: Vec::new() };
        self.asked_distances.clear();
        for trial in Suite::survey(&self.session.declared) {
            for exchange in self.ask_trial(Some(trial)) {
                // A reply about a small set is short, unless it is nonsense.
                if exchange.reply().is_some_and(|reply| reply.bytes() <= 50_000) {
                    survey.replies.push(exchange.clone());
                }
                survey.log.add(self.session, exchange);
            }
        }
        self.session.declared = declared;
        survey
    }

    fn ask_trial(&mut self, trial: Option<Trial>) -> Vec<Exchange> {
        let declared = &self.session.declared;
        let mut probes = trial.map_or(vec![Err(NotAsked::Limits)], |it| it.probes(declared));
        // Short sequences come up thousands of times, and once is enough.
        probes.retain(|probe| match probe {
            Ok(Probe { request, .. }) if request.op() == Op::Distance => {
                request.set.tasks()[0].k > 8 || self.asked_distances.insert(request.set.clone())
            }
            _ => true,
        });
        self.ask(probes)
    }

    /// Puts the probes of one set, and counts them.
    fn ask(&mut self, probes: Vec<Result<Probe, NotAsked>>) -> Vec<Exchange> {
        let mut exchanges: Vec<Exchange> = Vec::new();
        for probe in probes {
            let trace_is_wrong = exchanges.last().is_some_and(|it| it.parts_at.is_some());
            match probe {
                Err(why) => self.coverage.count_not_asked(why),
                Ok(_) if self.session.gone.is_some() => break,
                Ok(probe) if self.patience.avoids(&probe, self.session) => {
                    self.coverage.count_not_asked(NotAsked::Troublesome);
                }
                Ok(probe) if self.may_never_end(&probe, trace_is_wrong) => {
                    self.coverage.count_not_asked(NotAsked::AlreadyWrong);
                }
                Ok(probe) => {
                    let exchange = self.session.ask(probe);
                    self.coverage.count(&exchange);
                    self.patience.note(&exchange);
                    exchanges.push(exchange);
                }
            }
        }
        exchanges
    }

    /// An exact test that has the schedule wrong, or that overlooks violations, goes on until its
    /// own state repeats. Such a hang would tell nothing new.
    fn may_never_end(&self, probe: &Probe, trace_is_wrong: bool) -> bool {
        let set = &probe.request.set;
        let is_long = || set.hyperperiod_time().is_none_or(|length| set.jobs_before(length) > 1000);
        probe.request.op() == Op::Verdict
            && ((trace_is_wrong && set.bound().bits() > 16)
                || (self.coverage.failed_ops.contains(&Op::Verdict) && is_long()))
    }
}

/// What to vary in a run of the suite.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The seed of the generated sets.
    pub seed: u64,
    /// How many task sets to ask about.
    pub cases: u64,
    /// How long one answer may take.
    pub timeout: Duration,
    /// How much time may go to hangs, crashes and restarts. Requests that are likely to cost more
    /// are then left out, and the report says so.
    pub patience: Duration,
    /// Whether to stop at the first failure, and report only that.
    pub fail_fast: bool,
    pub(crate) shard: Shard,
    /// Whether the suite ends with systems, which take most of its time.
    pub(crate) systems: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            cases: 8000,
            timeout: Duration::from_secs(10),
            patience: Duration::from_secs(30),
            fail_fast: false,
            shard: Shard::WHOLE,
            systems: true,
        }
    }
}
