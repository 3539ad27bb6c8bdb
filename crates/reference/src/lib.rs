//! Textbook algorithms to measure encodings against, and the audit.
