// SPDX-License-Identifier: GPL-2.0

//! Reads a compiled tree.

use std::io::Read;

use dtb::{Reader, StructItem};

use super::tree::Tree;

/// Twice the size that arm64 can boot with.
const LARGEST_FILE: usize = 4 << 20;
const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];
const ALIGNMENT: usize = 8;

const MAKE_DTB: &str = "`make dtb KSRC=<source> BOARD=<board> OVERLAY=<file>` does that";

impl Tree {
    /// Reads a `.dtb` file. The error says why the file cannot be used.
    pub fn read(file: impl Read) -> Result<Self, String> {
        let mut bytes = Vec::new();
        let mut limited = file.take(LARGEST_FILE as u64 + 1);
        limited
            .read_to_end(&mut bytes)
            .map_err(|error| error.to_string())?;
        check_kind(&bytes)?;
        // A tree that was read from a partition is followed by padding.
        bytes.truncate(stated_size(&bytes)?);

        let tree = parse(&bytes).map_err(|cause| format!("the file is corrupt: {cause}"))?;
        if tree.nodes().any(|node| node.name() == "__overlay__") {
            return Err(format!(
                "this is an overlay; merge it with the board's tree first: {MAKE_DTB}"
            ));
        }
        if !tree.root().has("compatible") && tree.root().child("images").is_some() {
            return Err("this is a FIT image; take the tree out of it with `dumpimage`".into());
        }
        Ok(tree)
    }
}

fn check_kind(bytes: &[u8]) -> Result<(), String> {
    let has = |text: &[u8]| memchr::memmem::find(bytes, text).is_some();
    if bytes.len() > LARGEST_FILE {
        let mebibytes = LARGEST_FILE >> 20;
        Err(format!(
            "the file is larger than {mebibytes} MiB, so it is no board's tree"
        ))
    } else if bytes.is_empty() {
        Err("the file is empty".into())
    } else if bytes.starts_with(&MAGIC) {
        Ok(())
    } else if has(b"/dts-v1/") || has(b"compatible =") || has(b"#include") {
        Err(format!(
            "this is device tree source; compile it first: {MAKE_DTB}"
        ))
    } else {
        Err("this is not a compiled device tree (.dtb)".into())
    }
}

/// Returns the size that the header gives, if the file has that much.
fn stated_size(bytes: &[u8]) -> Result<usize, String> {
    let length = bytes.len();
    let field = bytes.get(MAGIC.len()..).and_then(|rest| rest.first_chunk());
    match field.map(|&field| u32::from_be_bytes(field) as usize) {
        Some(size) if size <= length => Ok(size),
        Some(size) => Err(format!(
            "the file is cut off after {length} of its {size} bytes"
        )),
        None => Err(format!("the file is cut off after {length} bytes")),
    }
}

fn parse(bytes: &[u8]) -> Result<Tree, String> {
    // The parser needs the alignment that the format asks of a bootloader.
    let mut buffer: Vec<u8> = vec![0; bytes.len() + ALIGNMENT];
    let start = buffer.as_ptr().align_offset(ALIGNMENT);
    let aligned = &mut buffer[start..][..bytes.len()];
    aligned.copy_from_slice(bytes);

    let cause = |error: dtb::Error| format!("the parser reports {error:?}");
    let reader = Reader::read(aligned).map_err(cause)?;
    let (mut items, mut tree, mut open) = (reader.struct_items(), Tree::empty(), Vec::new());
    loop {
        match (items.next_item().map_err(cause)?, open.last().copied()) {
            (StructItem::BeginNode { name }, parent) => open.push(tree.add_node(parent, name)?),
            (_, None) => return Err("it does not start with a node".into()),
            (StructItem::Property { name, value }, Some(node)) => {
                tree.add_property(node, name, value)?
            }
            (StructItem::EndNode, Some(_)) => open.truncate(open.len() - 1),
        }
        if open.is_empty() {
            return match items.next_item() {
                Err(dtb::Error::NoMoreStructItems) => Ok(tree),
                _ => Err("something follows the root node".into()),
            };
        }
    }
}
