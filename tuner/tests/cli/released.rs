//! Command lines that a release has taken, and that every later one must take.

use clap::Parser;
use tuner::arithmetic::{Implementation, Operation};
use tuner::commands::Cli;

#[test]
fn every_released_flag_and_value_is_taken() {
    for line in include_str!("../released/flags.txt").lines().filter(|line| !line.starts_with('#')) {
        let words: Vec<Vec<&str>> = line.split_whitespace().map(|word| word.split('|').collect()).collect();
        for choice in 0..words.iter().map(Vec::len).max().unwrap_or(0) {
            let arguments: Vec<&str> = words.iter().map(|choices| choices[choice % choices.len()]).collect();
            // Help and the version come as errors that are meant for standard output.
            if let Some(error) = Cli::try_parse_from(&arguments).err().filter(clap::Error::use_stderr) {
                panic!("{}: {error}", arguments.join(" "));
            }
        }
    }
}

#[test]
fn every_released_subject_does_its_operations() {
    for line in include_str!("../released/subjects.txt").lines().filter(|line| !line.starts_with('#')) {
        let (subject, operations) = line.split_once(' ').unwrap();
        for operation in operations.split_whitespace() {
            Implementation::find(subject, Operation::parse_timed(operation).unwrap()).unwrap();
        }
    }
}
