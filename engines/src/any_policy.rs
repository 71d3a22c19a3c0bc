//! The policy that is picked when the program runs.
//!
//! With a type for each policy, every game's search would be compiled again for each. This way there is one
//! search for each game, and one copy of each policy's scoring, which the search calls once for each node.

use pleach::{
    Available, Child, Choice, Columns, Guided, Minimax, Parent, Policy, Puct, Rave, Sem, Shortlist,
    SpMcts, TreeError, Uct, Widening,
};

use crate::kinds::PolicyKind;
use crate::tuning::Tuning;

#[derive(Clone, Copy)]
pub struct AnyPolicy {
    inner: Inner,
    set: Available,
    // The search asks for these at every node.
    columns: Columns,
    tries_all_first: bool,
}

#[derive(Clone, Copy)]
enum Inner {
    Uct(Uct),
    GuidedUct(Guided<Uct>),
    Rave(Shortlist<Widening<Guided<Rave>>>),
    Puct(Puct),
    Minimax(Minimax<Puct>),
    SpMcts(SpMcts),
    Sem(Sem),
}

/// Evaluates an expression with `$policy` bound to the policy itself.
macro_rules! on_policy {
    ($inner:expr, $policy:ident => $body:expr) => {
        match $inner {
            Inner::Uct($policy) => $body,
            Inner::GuidedUct($policy) => $body,
            Inner::Rave($policy) => $body,
            Inner::Puct($policy) => $body,
            Inner::Minimax($policy) => $body,
            Inner::SpMcts($policy) => $body,
            Inner::Sem($policy) => $body,
        }
    };
}

impl AnyPolicy {
    pub fn new(tuning: &Tuning) -> AnyPolicy {
        let (exploration, weight) = (tuning.exploration, tuning.prior_weight);
        let inner = match tuning.policy {
            PolicyKind::Uct if weight == 0.0 => Inner::Uct(Uct::new(exploration)),
            PolicyKind::Uct => Inner::GuidedUct(Guided::new(Uct::new(exploration), weight)),
            PolicyKind::Rave => {
                let rave = Guided::new(Rave::new(exploration, tuning.rave_equivalence), weight);
                let rave = Widening::new(rave.with_bias(tuning.prior_bias), tuning.widening);
                let (moves, visits) = tuning.shortlist;
                Inner::Rave(Shortlist::new(rave, moves).until_visits(visits))
            }
            PolicyKind::Puct if tuning.minimax == 0.0 => Inner::Puct(Puct::new(exploration)),
            PolicyKind::Puct => {
                Inner::Minimax(Minimax::new(Puct::new(exploration), tuning.minimax))
            }
            PolicyKind::SpMcts => Inner::SpMcts(SpMcts::new(exploration, tuning.sp_d)),
            PolicyKind::Sem => Inner::Sem(Sem::new(tuning.sigma, tuning.first_playouts)),
        };
        let (columns, tries_all_first) =
            on_policy!(inner, policy => (policy.columns(), policy.tries_all_first()));
        AnyPolicy { inner, set: Available::up_to(tuning.instruction_set), columns, tries_all_first }
    }
}

impl Policy for AnyPolicy {
    fn parent_term(&self, parent: Parent) -> f32 {
        on_policy!(self.inner, policy => policy.parent_term(parent))
    }

    fn score(&self, parent_term: f32, child: Child) -> f32 {
        on_policy!(self.inner, policy => policy.score(parent_term, child))
    }

    fn check(&self) -> Result<(), TreeError> {
        on_policy!(self.inner, policy => policy.check())
    }

    #[inline(always)]
    fn columns(&self) -> Columns {
        self.columns
    }

    #[inline(always)]
    fn tries_all_first(&self) -> bool {
        self.tries_all_first
    }

    #[inline(never)]
    fn share(&self, choice: &mut Choice<'_>) -> usize {
        on_policy!(&self.inner, policy => self.set.run(#[inline(always)] move || policy.share(choice)))
    }
}
