//! One side of a comparison: the cells of a result directory or of a baseline file.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::machine::Machine;
use crate::manifest::{self, Manifest};
use crate::record::Record;
use crate::results::Results;

/// The cells of one grid run.
#[derive(Debug, Default)]
pub struct Snapshot {
    pub(super) cells: Vec<Cell>,
    /// The kinds of processor that it ran on. Times from different ones do not compare.
    pub(super) processors: Vec<String>,
    /// What is needed to run a cell again; a baseline file has none of it.
    pub(super) source: Option<(Manifest, PathBuf)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    /// Of a cell that has not run, only what names it.
    pub record: Record,
    pub ran: bool,
    /// Whether the instance's name defines it, as that of a generated one does.
    pub generated: bool,
}

impl Snapshot {
    /// Reads a result directory, or a baseline file that [`to_baseline`](Self::to_baseline) wrote.
    pub fn read(path: &Path) -> Result<Self> {
        if !path.is_dir() {
            return Self::read_baseline(path);
        }
        let Results { directory, manifest, records, recorded, missing, .. } = Results::read(path)?;
        let absent = missing.iter().map(|cell| (cell, unrun(&manifest, cell), false));
        let present = recorded.iter().zip(records).map(|(cell, record)| (cell, record, true));
        let mut cells: Vec<_> = present.chain(absent).collect();
        cells.sort_by_key(|(cell, ..)| (cell.instance, cell.configuration, cell.seed));
        let cells = (cells.into_iter())
            .map(|(cell, record, ran)| Cell {
                record,
                ran,
                generated: manifest.instances[cell.instance].generated.is_some(),
            })
            .collect();
        let mut processors: Vec<_> =
            Machine::all_of(&directory)?.into_iter().map(|machine| machine.processor).collect();
        processors.sort();
        processors.dedup();
        Ok(Self { cells, processors, source: Some((manifest, directory.inputs())) })
    }
}

fn unrun(manifest: &Manifest, cell: &manifest::Cell) -> Record {
    let (instance, column) =
        (&manifest.instances[cell.instance], &manifest.configurations[cell.configuration]);
    Record {
        instance: instance.name.clone(),
        instance_hash: instance.hash.clone(),
        configuration: column.name.clone(),
        backend: column.backend.clone(),
        encoding: column.encoding.clone(),
        seed: cell.seed,
        ..Record::default()
    }
}

/// Groups items by a key, in the order in which the keys first occur.
pub(super) fn grouped<'a, T>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> &'a str) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::new(), std::collections::HashMap::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(item);
    }
    groups
}
