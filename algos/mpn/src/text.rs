use limblab::Ladder;
pub unsafe fn to_digits(_: &Ladder, _: usize, _: u32, _: (usize, usize)) -> Option<usize> {
    None
}
pub unsafe fn from_digits(_: &Ladder, _: usize, _: (usize, usize), _: u32) -> Option<usize> {
    None
}
