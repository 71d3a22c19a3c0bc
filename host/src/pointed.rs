//! A policy behind a pointer, so that the code which feeds devices is not compiled for each policy. It is then
//! compiled only where a search is given a device.

use pleach_core::Columns;

use crate::dispatch::Available;
use crate::{Child, Choice, Parent, Policy};

/// It chooses for one leaf at a time.
#[derive(Clone, Copy)]
pub(crate) struct Pointed<'p> {
    policy: &'p dyn Choosing,
    set: Available,
    columns: Columns,
    tries_all_first: bool,
}

trait Choosing {
    fn choose(&self, set: Available, choice: &mut Choice<'_>) -> usize;
}

impl<P: Policy> Choosing for P {
    fn choose(&self, set: Available, choice: &mut Choice<'_>) -> usize {
        set.run(
            #[inline(always)]
            || choice.for_one_leaf(self),
        )
    }
}

impl<'p> Pointed<'p> {
    pub fn to(policy: &'p impl Policy, set: Available) -> Self {
        Pointed {
            policy,
            set,
            columns: policy.columns(),
            tries_all_first: policy.tries_all_first(),
        }
    }
}

impl Policy for Pointed<'_> {
    fn parent_term(&self, _: Parent) -> f32 {
        unreachable!("only the policy that is pointed to scores")
    }

    fn score(&self, _: f32, _: Child) -> f32 {
        unreachable!("only the policy that is pointed to scores")
    }

    #[inline(always)]
    fn columns(&self) -> Columns {
        self.columns
    }

    #[inline(always)]
    fn tries_all_first(&self) -> bool {
        self.tries_all_first
    }

    #[inline(always)]
    fn share(&self, choice: &mut Choice<'_>) -> usize {
        self.policy.choose(self.set, choice)
    }
}
