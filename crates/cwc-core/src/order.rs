/// Orders definitions so that each comes after those that it `uses`. Also gives each use that closes
/// a circle, as the definition used and the one that uses it.
pub fn dependency_order(uses: &[Vec<usize>]) -> (Vec<usize>, Vec<(usize, usize)>) {
    let (mut seen, mut done) = (vec![false; uses.len()], vec![false; uses.len()]);
    let (mut order, mut circles) = (Vec::new(), Vec::new());
    for start in 0..uses.len() {
        let is_new = !std::mem::replace(&mut seen[start], true);
        let mut path = Vec::from_iter(is_new.then(|| (start, uses[start].iter())));
        while let Some((current, rest)) = path.last_mut() {
            match rest.next() {
                None => {
                    done[*current] = true;
                    order.push(*current);
                    path.pop();
                }
                Some(&used) if !std::mem::replace(&mut seen[used], true) => {
                    path.push((used, uses[used].iter()))
                }
                Some(&used) if !done[used] => circles.push((used, *current)),
                Some(_) => {}
            }
        }
    }
    (order, circles)
}
