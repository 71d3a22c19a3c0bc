//! A cache in front of a batch evaluator.

use std::collections::HashMap;

use super::{Asker, Cache};
use crate::{Cause, Game, Move, Request};

/// Answers the `requests`, and passes `evaluate` only those that neither the `cache` nor an earlier one can answer.
pub(crate) fn with_cache<G: Game>(
    cache: &Cache,
    requests: &mut [Request<G>],
    evaluate: impl FnOnce(&mut [Request<G>]) -> Result<(), Cause>,
) -> Result<(), Cause> {
    // The new ones are moved to the front for the call, and back after it.
    let (mut new, mut repeats, mut firsts, mut answer) = (vec![], vec![], HashMap::new(), vec![]);
    for (index, request) in requests.iter_mut().enumerate() {
        answer.clear();
        let codes = request.moves().iter().map(|mv| mv.encode());
        let key = request.position().cache_key();
        match key.map(|key| {
            cache.find((Asker::Search(request.position().turn()), key), codes, &mut answer)
        }) {
            Some(Ok(())) => request.set_numbers(answer.iter().copied()),
            Some(Err(ticket)) => match *firsts.entry(ticket).or_insert(index) {
                first if first == index => new.push((index, Some(ticket))),
                first => repeats.push((index, first)),
            },
            None => new.push((index, None)),
        }
    }
    if !new.is_empty() {
        let swaps = new.iter().enumerate().map(|(front, &(index, _))| (front, index));
        swaps.clone().for_each(|(front, index)| requests.swap(front, index));
        let outcome = evaluate(&mut requests[..new.len()]);
        swaps.rev().for_each(|(front, index)| requests.swap(front, index));
        outcome?;
    }
    for (index, ticket) in new {
        if let Some(ticket) = ticket.filter(|_| requests[index].is_worth_keeping()) {
            cache.store(ticket, requests[index].rewards().as_ref(), requests[index].priors());
        }
    }
    for (index, first) in repeats {
        requests[index].set_numbers(requests[first].numbers());
    }
    Ok(())
}
