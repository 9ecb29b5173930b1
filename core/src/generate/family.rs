//! The families of sets: how to make a member, and how to tell one.

use super::dice::Dice;
use super::in_flight::Flight;
use super::{deep, small, wide};
use crate::model::{Rules, TaskSet};

/// The sets of one generator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family {
    pub scale: Scale,
    /// Whether they may have offsets and `overrun`.
    pub in_flight: bool,
}

/// Each is described at the public generator of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Tiny,
    Small,
    Wide,
    Deep,
    Mixed,
}

impl Family {
    pub fn generate(self, dice: &mut Dice) -> TaskSet {
        // A released seed keeps its sets, so without `in_flight` this must not use the dice.
        let flight = if self.in_flight { Flight::random(dice) } else { Flight::NONE };
        let set = match self.scale {
            Scale::Small if flight != Flight::NONE => return small::in_flight(dice, flight),
            Scale::Small => small::small(dice),
            Scale::Tiny => small::tiny(dice),
            Scale::Wide => wide::any(dice),
            Scale::Deep => deep::deep(dice),
            Scale::Mixed => {
                let rare = [Scale::Wide, Scale::Deep];
                let scale = if dice.one_in(4) { dice.pick(&rare) } else { Scale::Small };
                return Self { scale, ..self }.generate(dice);
            }
        };
        let set = flight.applied_to(set, dice);
        if self.scale == Scale::Wide && flight.offsets && dice.one_in(8) {
            return wide::delayed_to_an_edge(dice, &set);
        }
        set
    }

    /// Whether `set` is as cheap to test as this family's own sets, and as plain.
    pub fn admits(self, set: &TaskSet) -> bool {
        if set.may_have_jobs_in_flight() && !self.in_flight {
            return false;
        }
        match self.scale {
            Scale::Tiny => small::is_tiny(set),
            Scale::Small => small::is_small(set),
            Scale::Wide | Scale::Mixed => set.tasks().len() <= wide::MOST_TASKS,
            Scale::Deep => deep::has_deep_shape(set),
        }
    }

    pub fn rule_sets(self) -> Vec<Rules> {
        Rules::all_with_overrun().filter(|rules| self.in_flight || !rules.overrun).collect()
    }
}
