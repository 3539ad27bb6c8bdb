//! FlatZinc, the flat form of MiniZinc models.
