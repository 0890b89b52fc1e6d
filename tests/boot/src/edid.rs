// SPDX-License-Identifier: GPL-2.0

//! The EDIDs that AUO's datasheets list, and a way to make others.

use crate::Panel;

const B101EW05: &str = "00ffffffffffff0006afd453000000000014010490160e7802cb559457538e27\
     23505400000001010101010101010101010101010101d01b00b850200830080a\
     3100d887000000180000000f0000000000000000000000000020000000fe0041\
     554f0a202020202020202020000000fe004231303145573035205633200a0012";

const B140HTT01: &str = "00ffffffffffff0006af3d100000000000170104951f1178029fe59658538a26\
     24505400000001010101010101010101010101010101143780b4703826403064\
     310035ad10000018b82480b4703826403064310035ad10000018000000000000\
     00000000000000000000000000000002000c21ff163cd0110b24d02020200053";

const B141EW05: &str = "00ffffffffffff0006af44530000000001120103801e13780a26759658579328\
     1e505400000001010101010101010101010101010101c61b009e502017303020\
     36002fbd100000180000000f0000000000000000000000000020000000fe0041\
     554f0a202020202020202020000000fe004231343145573035205633200a004d";

fn listed(panel: &Panel) -> Option<Vec<u8>> {
    match panel.id {
        "b101ew05" => Some(hex::decode(B101EW05).unwrap()),
        "b140htt01" => Some(hex::decode(B140HTT01).unwrap()),
        "b141ew05" => Some(hex::decode(B141EW05).unwrap()),
        _ => None,
    }
}

/// Returns the EDID in the datasheet of `panel`.
pub fn from_datasheet(panel: &Panel) -> Vec<u8> {
    listed(panel).unwrap_or_else(|| panic!("the datasheet of {} lists no EDID", panel.name))
}

/// Returns the datasheet's EDID, or else one with the panel's code and name, unless it has none.
pub fn of(panel: &Panel) -> Option<Vec<u8>> {
    let name = &panel.name.as_bytes()[..panel.name.len().min(13)];
    listed(panel).or_else(|| Some(named(panel.product_code?, name)))
}

/// Returns a valid EDID with AUO's `product` code and `text` as its last descriptor.
pub fn named(product: u16, text: &[u8]) -> Vec<u8> {
    let mut edid = hex::decode(B101EW05).unwrap();
    edid[10..12].copy_from_slice(&product.to_le_bytes());
    edid[113..126].fill(b' ');
    edid[113..][..text.len()].copy_from_slice(text);
    seal(&mut edid);
    edid
}

/// Corrects the checksum of each block.
pub fn seal(edid: &mut [u8]) {
    for block in edid.chunks_mut(128) {
        block[127] = block[..127]
            .iter()
            .fold(0, |sum: u8, byte| sum.wrapping_sub(*byte));
    }
}
