//! The published encodings, each as its paper defines it.
