//! The named encodings, against brute force and against their papers.

mod budget;
mod corners;
mod costs;
mod examples;
mod harness;
mod random;
mod sizes;
mod solutions;
mod specs;
