//! Someone's source tree. This is for the `limblab` command, and is no stable interface.

pub mod git;
