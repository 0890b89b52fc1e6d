// SPDX-License-Identifier: GPL-2.0

//! The picture that a display puts out.

/// What the display controller is putting out.
pub struct Screenshot {
    /// Width and height.
    pub size: (u32, u32),
    /// The image file.
    pub png: Vec<u8>,
    rgb: Vec<u8>,
}

impl Screenshot {
    pub(crate) fn from_png(png: Vec<u8>) -> Self {
        let mut reader = png::Decoder::new(png.as_slice()).read_info().unwrap();
        let mut rgb = vec![0; reader.output_buffer_size()];
        let frame = reader.next_frame(&mut rgb).unwrap();
        assert_eq!(frame.color_type, png::ColorType::Rgb);
        let size = (frame.width, frame.height);
        Self { size, png, rgb }
    }

    /// Reads the XRGB8888 buffer that a DRM device's `state` file shows on its plane.
    ///
    /// The rig's display has no hardware, so QEMU knows nothing of its picture.
    pub(crate) fn of_plane(state: &str, read_memory: impl FnOnce(u64, usize) -> Vec<u8>) -> Self {
        let field = |name: &str| {
            let value = state
                .lines()
                .find_map(|line| line.trim().strip_prefix(name));
            value.unwrap_or_else(|| panic!("the plane has no {name}\n{state}"))
        };
        let (width, height) = field("size=").split_once('x').unwrap();
        let size: (u32, u32) = (width.parse().unwrap(), height.parse().unwrap());
        let pitch: usize = field("pitch[0]=").parse().unwrap();
        let address = u64::from_str_radix(field("dma_addr=0x"), 16).unwrap();

        let memory = read_memory(address, pitch * size.1 as usize);
        let pixels = memory
            .chunks(pitch)
            .flat_map(|row| row.chunks(4).take(size.0 as usize));
        let rgb: Vec<u8> = pixels
            .flat_map(|bgrx| [bgrx[2], bgrx[1], bgrx[0]])
            .collect();

        let mut png: Vec<u8> = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, size.0, size.1);
        encoder.set_color(png::ColorType::Rgb);
        encoder
            .write_header()
            .unwrap()
            .write_image_data(&rgb)
            .unwrap();
        Self { size, png, rgb }
    }

    /// Returns red, green and blue at a point.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 3] {
        let start = (y * self.size.0 + x) as usize * 3;
        [self.rgb[start], self.rgb[start + 1], self.rgb[start + 2]]
    }
}
