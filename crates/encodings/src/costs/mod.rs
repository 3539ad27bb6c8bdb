//! Cost functions for `auto`.
