//! Weighted problems: toulbar2's WCSP and CFN formats.
