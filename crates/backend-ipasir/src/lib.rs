//! The adapter for shared libraries with the IPASIR interface.
