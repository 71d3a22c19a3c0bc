//! One side's virtual connections, after Vadim Anshelevich, *A Hierarchical Approach to Computer Hex*.
//!
//! Two ends are *joined* if the side can connect them even when the opponent moves first, and *half joined* if it needs the first
//! move, which is the *key*. The empty cells that it needs are the *carrier*. Larger connections are built from smaller ones:
//!
//! - In series, if their carriers do not meet. Two that meet at a group are joined. Two that meet at an empty cell are half joined, with that key.
//! - In parallel: halves whose carriers have no cell in common make a whole.
//!
//! To save time, one end is always a group. Two empty cells are joined only if they are neighbours or bridged.

use heapless::Vec;

use super::graph::{CELLS, Cells, GROUPS, Graph, numbers};

/// An end is the number of a cell, or this plus that of a group.
const FIRST_GROUP: usize = CELLS;
/// The edges are the first two groups.
const EDGES: usize = 2;

/// The search ends when it has found so many connections.
const ROOM: usize = 6000;
/// Between two ends, any more connections than these must be harder to cut than the others together.
const ENOUGH_WHOLES: usize = 4;
const ENOUGH_HALVES: usize = 12;
/// The most halves that make one whole, but for those between the edges.
const MOST_IN_PARALLEL: usize = 5;
/// The most halves between two ends that are tried for that.
const MOST_HALVES: usize = 24;

/// What is known of a side's two edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Threats {
    /// The moves that would join them.
    pub keys: Cells,
    /// The cells on which the opponent might stop all of those. There is none if they are joined already.
    pub defences: Cells,
    /// The cells that all of those threats need.
    pub carrier: Cells,
}

impl Threats {
    /// Those of a side whose stones join them.
    pub const JOINED: Threats = Threats { keys: 0, defences: 0, carrier: 0 };
}

#[derive(Clone, Copy)]
struct Connection {
    group: u8,
    end: u8,
    key: u8,
    state: State,
    /// The next between the same ends, counted from 1.
    next: u16,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Whole,
    Half,
    /// One with a smaller carrier has been found.
    Outdone,
}

struct Search<'a> {
    graph: &'a Graph,
    /// In the order in which they were found, which is also that in which they are built on.
    found: Vec<Connection, ROOM>,
    carriers: Vec<Cells, ROOM>,
    /// For each group and each end, its first whole and its first half. Of two groups, the earlier one holds them.
    firsts: [[[u16; 2]; CELLS + GROUPS]; GROUPS],
    /// The cells that each group is joined to, and the groups that each end is joined or half joined to.
    cells: [Cells; GROUPS],
    groups: [u32; CELLS + GROUPS],
    threats: Threats,
    key_will_do: bool,
}

/// The threats of the side that has these `groups`. If one `key_will_do`, it looks no further.
#[inline(never)]
pub(super) fn threats(graph: &Graph, groups: &[Cells], key_will_do: bool) -> Threats {
    let mut search = Search {
        graph,
        found: Vec::new(),
        carriers: Vec::new(),
        firsts: [[[0; 2]; _]; _],
        cells: [0; _],
        groups: [0; _],
        threats: Threats { keys: 0, defences: !0, carrier: 0 },
        key_will_do,
    };
    for (group, &beside) in groups.iter().enumerate() {
        numbers(beside).for_each(|cell| search.add_whole(group, cell, 0));
    }
    let mut done = 0;
    while done < search.found.len() && !search.has_enough() {
        search.build_on(done);
        done += 1;
    }
    search.threats
}

#[inline(always)]
fn bit(end: usize) -> Cells {
    Cells::unbounded_shl(1, end as u32)
}

/// A group and an end, in the order in which their connections are kept.
#[inline(always)]
fn ordered(group: usize, end: usize) -> (usize, usize) {
    let is_earlier = (FIRST_GROUP..FIRST_GROUP + group).contains(&end);
    if is_earlier { (end - FIRST_GROUP, group + FIRST_GROUP) } else { (group, end) }
}

impl Search<'_> {
    #[inline(always)]
    fn has_enough(&self) -> bool {
        self.threats.defences == 0 || self.key_will_do && self.threats.keys != 0
    }

    /// Puts the connection at `index` in series with all that were found before it.
    fn build_on(&mut self, index: usize) {
        let (Connection { group, end, key, state, .. }, carrier) =
            (self.found[index], self.carriers[index]);
        let (group, end) = (usize::from(group), usize::from(end));
        let is_free =
            |other: Cells, ends: Cells| other & carrier == 0 && (other | carrier) & ends == 0;
        if state == State::Outdone {
        } else if end >= FIRST_GROUP {
            for (from, middle) in [(group, end - FIRST_GROUP), (end - FIRST_GROUP, group)] {
                if middle < EDGES {
                    continue;
                }
                let groups = if state == State::Whole {
                    self.groups[FIRST_GROUP + middle] & !(1 << from)
                } else {
                    0
                };
                let groups = numbers(groups.into()).map(|other| FIRST_GROUP + other);
                for to in numbers(self.cells[middle] & !carrier).chain(groups) {
                    self.each(middle, to, State::Whole, index, |search, other, _| match state {
                        _ if !is_free(other, 0) => (),
                        State::Whole => search.add_whole(from, to, carrier | other),
                        _ => search.add_half(from, to, carrier | other, key),
                    });
                }
            }
        } else if state == State::Whole {
            // On through the cell, to another cell or to a group.
            let (key, keyed, beside) = (end as u8, carrier | bit(end), self.graph.beside[end]);
            numbers(beside & !carrier).for_each(|to| self.add_half(group, to, keyed, key));
            for to in numbers(self.graph.bridged[end] & !carrier) {
                let span = beside & self.graph.beside[to];
                if is_free(span, 0) {
                    self.add_half(group, to, keyed | span, key);
                }
            }
            for to in numbers((self.groups[end] & !(1 << group)).into()) {
                self.each(to, end, State::Whole, index, |search, other, _| {
                    if is_free(other, 0) {
                        search.add_half(group, FIRST_GROUP + to, keyed | other, key);
                    }
                });
            }
            // On through the group, to another.
            for to in numbers(self.groups[FIRST_GROUP + group].into()).filter(|_| group >= EDGES) {
                self.each(to, FIRST_GROUP + group, State::Whole, index, |search, other, _| {
                    if is_free(other, bit(end)) {
                        search.add_whole(to, end, carrier | other);
                    }
                });
                self.each(to, FIRST_GROUP + group, State::Half, index, |search, other, key| {
                    if is_free(other, bit(end)) {
                        search.add_half(to, end, carrier | other, key);
                    }
                });
            }
        }
    }

    /// Calls `each` with the carrier and the key of those between two ends that have this `state`, and were found `before` that index.
    #[inline(always)]
    fn each(
        &mut self,
        group: usize,
        end: usize,
        state: State,
        before: usize,
        mut each: impl FnMut(&mut Self, Cells, u8),
    ) {
        let (group, end) = ordered(group, end);
        let mut next = self.firsts[group][end][state as usize];
        while let Some(index) = usize::from(next).checked_sub(1) {
            next = self.found[index].next;
            if index < before {
                each(self, self.carriers[index], self.found[index].key);
            }
        }
    }

    /// The carriers of those between two ordered ends that have this `state`.
    #[inline(always)]
    fn list(&self, group: usize, end: usize, state: State) -> impl Iterator<Item = Cells> {
        let mut next = self.firsts[group][end][state as usize];
        core::iter::from_fn(
            #[inline(always)]
            move || {
                let index = usize::from(next).checked_sub(1)?;
                next = self.found[index].next;
                Some(self.carriers[index])
            },
        )
    }

    /// Whether a connection is worth keeping beside the others of its list. A long list takes only one that is harder to cut.
    #[inline(always)]
    fn improves(
        &self,
        group: usize,
        end: usize,
        state: State,
        carrier: Cells,
        enough: usize,
    ) -> bool {
        let (mut count, mut common, mut outdoes) = (0, !0, false);
        for other in self.list(group, end, state) {
            if other & !carrier == 0 {
                return false;
            }
            (count, common, outdoes) =
                (count + 1, common & other, outdoes | (carrier & !other == 0));
        }
        count < enough || outdoes || common & !carrier != 0 && count < MOST_HALVES
    }

    fn add_whole(&mut self, group: usize, end: usize, carrier: Cells) {
        let (group, end) = ordered(group, end);
        if end == FIRST_GROUP + 1 {
            if !self.has_enough() {
                self.threats = Threats { carrier, ..Threats::JOINED };
            }
        } else if self.improves(group, end, State::Whole, carrier, ENOUGH_WHOLES) {
            self.drop_those_within(group, end, State::Half, carrier);
            self.keep(
                Connection {
                    group: group as u8,
                    end: end as u8,
                    key: 0,
                    state: State::Whole,
                    next: 0,
                },
                carrier,
            );
        }
    }

    fn add_half(&mut self, group: usize, end: usize, carrier: Cells, key: u8) {
        let (group, end) = ordered(group, end);
        if end == FIRST_GROUP + 1 {
            if !self.has_enough() && self.threats.defences & !carrier != 0 {
                self.threats.keys |= bit(key.into());
                self.threats.defences &= carrier;
                self.threats.carrier |= carrier;
            }
            return;
        } else if self.list(group, end, State::Whole).any(|whole| whole & !carrier == 0)
            || !self.improves(group, end, State::Half, carrier, ENOUGH_HALVES)
        {
            return;
        }
        let others: Vec<Cells, MOST_HALVES> =
            self.list(group, end, State::Half).take(MOST_HALVES).collect();
        self.keep(
            Connection { group: group as u8, end: end as u8, key, state: State::Half, next: 0 },
            carrier,
        );
        if others.iter().fold(carrier, |common, other| common & other) == 0 {
            self.in_parallel(group, end, &others, (carrier, carrier), MOST_IN_PARALLEL - 1);
        }
    }

    /// Adds up to so many `more` of the `halves` to some that have `common` cells and take `all` of these.
    fn in_parallel(
        &mut self,
        group: usize,
        end: usize,
        halves: &[Cells],
        (common, all): (Cells, Cells),
        more: usize,
    ) {
        for (index, &half) in halves.iter().enumerate() {
            if common & half == 0 {
                self.add_whole(group, end, all | half);
            } else if more > 1 && common & !half != 0 {
                self.in_parallel(
                    group,
                    end,
                    &halves[index + 1..],
                    (common & half, all | half),
                    more - 1,
                );
            }
        }
    }

    fn keep(&mut self, connection: Connection, carrier: Cells) {
        let (group, end, state) =
            (usize::from(connection.group), usize::from(connection.end), connection.state);
        if self.carriers.push(carrier).is_err() {
            return;
        }
        self.drop_those_within(group, end, state, carrier);
        let first = &mut self.firsts[group][end][state as usize];
        self.found.push(Connection { next: *first, ..connection }).ok();
        *first = self.found.len() as u16;
        if end >= FIRST_GROUP {
            self.groups[FIRST_GROUP + group] |= 1 << (end - FIRST_GROUP);
            self.groups[end] |= 1 << group;
        } else if state == State::Whole {
            self.cells[group] |= bit(end);
            self.groups[end] |= 1 << group;
        }
    }

    /// Takes out of a list those whose carriers hold all of this one.
    #[inline(always)]
    fn drop_those_within(&mut self, group: usize, end: usize, state: State, carrier: Cells) {
        let (mut next, mut before) = (self.firsts[group][end][state as usize], None::<usize>);
        while let Some(index) = usize::from(next).checked_sub(1) {
            next = self.found[index].next;
            if carrier & !self.carriers[index] != 0 {
                before = Some(index);
                continue;
            }
            self.found[index].state = State::Outdone;
            match before {
                Some(before) => self.found[before].next = next,
                None => self.firsts[group][end][state as usize] = next,
            }
        }
    }
}
