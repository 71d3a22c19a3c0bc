//! Work on every item of a slice at once, on a pool.

/// Runs `work` on each of the `items` and its index, on the pool that this thread belongs to. Returns how many
/// gave true, or the first error.
///
/// # Panics
///
/// If there are no items.
pub fn count_at_once<T: Send, E: Send>(
    items: &mut [T],
    work: &(dyn Fn(usize, &mut T) -> Result<bool, E> + Sync),
) -> Result<usize, E> {
    from_index(0, items, work)
}

fn from_index<T: Send, E: Send>(
    first: usize,
    items: &mut [T],
    work: &(dyn Fn(usize, &mut T) -> Result<bool, E> + Sync),
) -> Result<usize, E> {
    if items.len() <= 1 {
        return work(first, &mut items[0]).map(usize::from);
    }
    let (left, right) = items.split_at_mut(items.len() / 2);
    let middle = first + left.len();
    let (left, right) =
        rayon_core::join(|| from_index(first, left, work), || from_index(middle, right, work));
    Ok(left? + right?)
}

#[test]
fn each_item_is_worked_on_once_with_its_index_and_the_first_error_is_kept() {
    for len in 1..20 {
        let mut items = vec![0; len];
        let count = count_at_once(&mut items, &|index, item| {
            *item += index + 1;
            Ok::<_, ()>(index % 2 == 0)
        });
        assert_eq!((count, &items), (Ok(len.div_ceil(2)), &Vec::from_iter(1..=len)));
        let failing = |index, _: &mut _| if index < len / 2 { Ok(true) } else { Err(index) };
        assert_eq!(count_at_once(&mut items, &failing), Err(len / 2));
    }
}
