// SPDX-License-Identifier: GPL-2.0

//! Telling from an EDID whether the panel is the model that the device tree says.
//!
//! AUO reuses product codes and OEMs rewrite the vendor, so a model name decides where there is
//! one, and the codes only where there is not.

use crate::{
    datasheet::model::Model,
    kapi::drm::edid::BLOCK_LEN, //
};
use kernel::{
    fmt,
    prelude::*,
    str::BStr, //
};

/// "AUO", packed as in an EDID.
const AUO: u16 = 0x06af;

/// The digit of AUO's product codes that counts a model's revisions.
const REVISION: u16 = 0x0f00;

/// The length to which OEMs cut a name, to fit their part number beside it.
const SHORT_NAME_LEN: usize = 7;

/// Who an EDID says it is.
pub(crate) struct Identity<'a> {
    vendor: u16,
    product: u16,
    name: Option<&'a [u8]>,
}

impl<'a> Identity<'a> {
    pub(crate) fn new(panel_id: u32, base_block: &'a [u8; BLOCK_LEN]) -> Self {
        const DESCRIPTOR_LEN: usize = 18;

        let name = base_block[54..126]
            .chunks_exact(DESCRIPTOR_LEN)
            .find_map(|descriptor| match descriptor {
                [0, 0, 0, 0xfc | 0xfe, _, text @ ..] => model_name_in(text),
                _ => None,
            });

        Self {
            vendor: (panel_id >> 16) as u16,
            product: panel_id as u16,
            name,
        }
    }

    /// Returns whether this is `model`, in any revision.
    pub(crate) fn is(&self, model: &Model) -> bool {
        let Some(name) = self.name else {
            let is_same_code = |code: u16| (code ^ self.product) & !REVISION == 0;
            return self.vendor == AUO && model.product_code.is_some_and(is_same_code);
        };

        let found = word(name, false);
        let expected = word(model.name.as_bytes(), false);
        match (found, expected) {
            // B141EW05 becomes B141EW5.
            ([start @ .., last], [same @ .., b'0', digit]) if start == same && last == digit => {
                true
            }
            _ if found.len() == SHORT_NAME_LEN => expected.starts_with(found),
            _ => found == expected,
        }
    }
}

/// Finds a name that starts as AUO's do: a letter, the diagonal in three digits, and two letters.
fn model_name_in(mut text: &[u8]) -> Option<&[u8]> {
    loop {
        match text {
            [b'A'..=b'Z', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b'A'..=b'Z', b'A'..=b'Z', ..] => {
                return Some(word(text, true));
            }
            [_, rest @ ..] => text = rest,
            [] => return None,
        }
    }
}

/// Returns the letters and digits at the start of `text`, with or without a revision like `.1`.
fn word(text: &[u8], with_revision: bool) -> &[u8] {
    let is_part = |byte: u8| byte.is_ascii_alphanumeric() || (with_revision && byte == b'.');
    let len = (0..text.len()).find(|&index| !is_part(text[index]));
    len.and_then(|len| text.get(..len)).unwrap_or(text)
}

impl fmt::Display for Identity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let vendor = [self.vendor >> 10, self.vendor >> 5, self.vendor];
        let vendor = vendor.map(|letter| b'@' | (letter & 0x1f) as u8);
        f.write_fmt(fmt!(
            "{} {:#06x} {}",
            BStr::from_bytes(&vendor),
            self.product,
            BStr::from_bytes(self.name.unwrap_or(b"(no name)"))
        ))
    }
}

#[cfg(CONFIG_DRM_PANEL_AUO_KUNIT_TEST)]
#[kunit_tests(panel_auo_identity)]
mod tests {
    use super::*;
    use crate::datasheet::models::{
        B140HTT01,
        B141EW05, //
    };

    fn is(model: &Model, panel_id: u32, text: &[u8]) -> bool {
        let mut block = [0; BLOCK_LEN];
        block[111] = 0xfe;
        block[113..][..text.len()].copy_from_slice(text);
        Identity::new(panel_id, &block).is(model)
    }

    #[test]
    fn any_revision_of_the_name_matches() {
        assert!(is(&B141EW05, 0x06af_5044, b"B141EW05 V0 \n"));
        assert!(is(&B140HTT01, 0x06af_123d, b"B140HTT01.2 \n"));
    }

    #[test]
    fn oem_names_match_under_any_vendor() {
        assert!(is(&B141EW05, 0x06af_5344, b"X123Y\x80B141EW5"));
        assert!(is(&B140HTT01, 0x30ae_4000, b"X123Y\x80B140HTT"));
    }

    #[test]
    fn another_name_outweighs_the_right_code() {
        assert!(!is(&B140HTT01, 0x06af_103d, b"B140HAK01.0 \n"));
        assert!(!is(&B141EW05, 0x06af_5344, b"X123Y\x80B141EW4"));
        assert!(!is(&B141EW05, 0x06af_5344, b"B141EW04 V3 \n"));
    }

    #[test]
    fn without_a_name_the_codes_decide() {
        assert!(is(&B140HTT01, 0x06af_103d, b"AUO\n"));
        assert!(is(&B140HTT01, 0x06af_113d, b""));
        assert!(!is(&B140HTT01, 0x06af_203d, b""));
        assert!(!is(&B140HTT01, 0x30e4_103d, b""));
    }
}
