//! The reader against brute force.

mod faults;
mod forms;
mod saved;

use crate::testing::{corners, solutions};

#[test]
fn the_corners_have_their_known_numbers_of_solutions() {
    for (file, (problem, count)) in corners() {
        assert_eq!(solutions(&problem).len(), count, "{file}");
    }
}
