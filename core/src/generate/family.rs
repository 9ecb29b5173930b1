//! The families of task sets. A family can generate a member from a seed, and can say whether it
//! admits a given set.

use strum::VariantArray;

use super::dice::Dice;
use super::edges::EdgeCase;
use super::in_flight::InFlightFeatures;
use super::limits::{Limits, Starts};
use super::{deep, shape, small, system, wide};
use crate::model::{MAX_K, MAX_TASKS, MAX_TICKS, Rules, TaskSet};

/// No family has a set of more tasks than this.
const MOST_TASKS: usize = 300;

/// The sets of one generator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family {
    pub scale: Scale,
    /// Whether they may have offsets and `overrun`.
    pub in_flight: bool,
}

/// The size and the shape of a family's sets. Each is described at the public generator of the same
/// name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Scale {
    Tiny,
    Small,
    Wide,
    Deep,
    Mixed,
    Edge,
    #[cfg_attr(feature = "cli", value(alias = "systems"))]
    System,
    Any,
}

impl Family {
    pub fn generate(self, dice: &mut Dice) -> TaskSet {
        // A seed must give the same sets as in earlier releases, so without `in_flight` this must
        // not draw a number.
        let flight =
            if self.in_flight { InFlightFeatures::random(dice) } else { InFlightFeatures::NONE };
        let set = match self.scale {
            Scale::Small if flight != InFlightFeatures::NONE => {
                return small::in_flight(dice, flight);
            }
            Scale::Small => small::small(dice),
            Scale::Tiny => small::tiny(dice),
            Scale::Wide => wide::any(dice),
            Scale::Deep => deep::deep(dice),
            Scale::Mixed => {
                let rare = [Scale::Wide, Scale::Deep];
                let scale = if dice.one_in(4) { dice.pick(&rare) } else { Scale::Small };
                return Self { scale, ..self }.generate(dice);
            }
            Scale::Any => {
                let others = [Scale::Mixed, Scale::Mixed, Scale::Edge, Scale::System];
                return Self { scale: dice.pick(&others), ..self }.generate(dice);
            }
            Scale::Edge | Scale::System => return self.within_random_limits(flight, dice),
        };
        let set = flight.applied_to(set, dice);
        if self.scale == Scale::Wide && flight.offsets && dice.one_in(8) {
            return wide::delayed_to_an_edge(dice, &set);
        }
        set
    }

    /// Whether `set` is as cheap to test as this family's own sets, and has no feature that they
    /// lack.
    pub fn admits(self, set: &TaskSet) -> bool {
        if set.may_have_jobs_in_flight() && !self.in_flight {
            return false;
        }
        match self.scale {
            Scale::Tiny => small::is_tiny(set),
            Scale::Small => small::is_small(set),
            Scale::Wide | Scale::Mixed => set.tasks().len() <= wide::MOST_TASKS,
            Scale::Deep => deep::has_deep_shape(set),
            Scale::System => set.tasks().len() <= system::MOST_TASKS,
            Scale::Edge | Scale::Any => set.tasks().len() <= MOST_TASKS,
        }
    }

    pub fn rule_sets(self) -> Vec<Rules> {
        Rules::all_with_overrun().filter(|rules| self.in_flight || !rules.overrun).collect()
    }

    /// `validate` fits these families to an implementation's declared limits, so some of these sets
    /// are fitted to limits too.
    fn within_random_limits(self, flight: InFlightFeatures, dice: &mut Dice) -> TaskSet {
        let mut rules = shape::rules(dice);
        if flight.overrun {
            rules = Rules::overrunning(rules.tie_break);
        }
        let mut limits =
            Limits { max_time: MAX_TICKS, offsets: flight.offsets, ..Limits::default() };
        if dice.one_in(3) {
            limits.max_k = dice.pick(&[8, 32, 64, MAX_K]);
            limits.max_tasks = dice.pick(&[8, 32, MAX_TASKS]);
            limits.max_time = dice.pick(&[65_535, 1_000_000, u32::MAX.into(), (1 << 53) - 1]);
            limits.starts = dice.pick(&[Starts::Any, Starts::Valid, Starts::Ones]);
        }
        let set = match self.scale {
            Scale::System => system::system(dice, rules, &limits),
            _ => dice.pick(EdgeCase::VARIANTS).generate(dice, rules, &limits),
        };
        set.expect("these limits leave room for a set")
    }
}
