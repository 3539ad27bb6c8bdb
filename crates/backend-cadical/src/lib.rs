//! The CaDiCaL adapter.
