//! What the search asks of a project, so that tests can supply a model of one.

/// Why some values must not be used.
#[derive(Clone, Debug)]
pub struct Fault {
    pub cause: &'static str,
    pub message: String,
}

/// The nanoseconds of each benchmark, for each member of a trial.
pub type Times = Vec<Vec<f64>>;

/// A project in several versions, which are numbered as they are prepared. Version 0 has the current values, and is
/// ready from the start.
pub trait Rig {
    /// Why the whole search must stop.
    type Error;

    /// Builds and tries the next version.
    fn prepare(&mut self, values: &[i64]) -> Result<Option<Fault>, Self::Error>;
    /// Times some versions side by side in one code layout, or names the one that failed. That is never version 0.
    fn trial(&mut self, members: &[usize], layout: usize) -> Result<Result<Times, (usize, Fault)>, Self::Error>;
    /// Runs the project's own check on a version.
    fn check(&mut self, version: usize) -> Result<Option<Fault>, Self::Error>;
    /// Whether the layouts of a version differ from each other.
    fn has_layouts(&self, version: usize) -> bool;
    /// The seconds since the tune began.
    fn spent(&self) -> f64;
    /// The seconds that a further build takes.
    fn build_seconds(&self) -> f64;
    /// Tells the user what is being done, and what share of the budget has gone.
    fn show(&self, _text: &str, _share: f64) {}
}
