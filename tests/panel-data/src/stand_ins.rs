// SPDX-License-Identifier: GPL-2.0

//! The few kernel types that the models are written in. The sequence itself needs none.

pub(crate) mod prelude {
    pub(crate) use std::format_args as fmt;
}

pub(crate) mod of {
    pub(crate) struct DeviceId(&'static std::ffi::CStr);

    impl DeviceId {
        pub(crate) const fn new(compatible: &'static std::ffi::CStr) -> Self {
            Self(compatible)
        }

        /// Returns the compatible without its vendor.
        pub(crate) fn id(&self) -> &'static str {
            self.0.to_str().unwrap().trim_start_matches("auo,")
        }
    }
}

pub(crate) mod kapi {
    pub(crate) mod drm {
        pub(crate) mod connector {
            pub(crate) struct Size {
                pub(crate) width_mm: u16,
                pub(crate) height_mm: u16,
            }

            #[derive(Debug)]
            pub(crate) enum SubpixelOrder {
                Unknown,
                HorizontalRgb,
                HorizontalBgr,
            }
        }

        pub(crate) mod video {
            #[derive(Clone, Copy)]
            pub(crate) struct Axis {
                pub(crate) active: u32,
                pub(crate) front_porch: u32,
                pub(crate) sync: u32,
                pub(crate) back_porch: u32,
            }

            impl Axis {
                pub(crate) const fn total(&self) -> u32 {
                    self.active + self.front_porch + self.sync + self.back_porch
                }
            }

            #[derive(Clone, Copy)]
            pub(crate) struct Signals;

            impl Signals {
                pub(crate) const SYNC_LOW_DE_HIGH: Self = Self;
            }

            #[derive(Clone, Copy)]
            pub(crate) struct Timing {
                pub(crate) clock_khz: u32,
                pub(crate) horizontal: Axis,
                pub(crate) vertical: Axis,
                pub(crate) signals: Signals,
            }

            pub(crate) struct TimingRange {
                pub(crate) typical: Timing,
                pub(crate) min_clock_khz: u32,
                pub(crate) max_clock_khz: u32,
            }

            pub(crate) struct BusFormat {
                pub(crate) name: &'static str,
                /// The value of its `MEDIA_BUS_FMT_*`.
                pub(crate) code: u32,
                pub(crate) bpc: u32,
            }

            impl BusFormat {
                pub(crate) const JEIDA_18: Self = Self::new("jeida-18", 0x1010, 6);
                pub(crate) const VESA_24: Self = Self::new("vesa-24", 0x1011, 8);
                pub(crate) const RGB_888: Self = Self::new("RGB888", 0x100a, 8);

                const fn new(name: &'static str, code: u32, bpc: u32) -> Self {
                    Self { name, code, bpc }
                }
            }
        }
    }

    pub(crate) mod of {
        macro_rules! device_table {
            ($name:ident, $type:ty, [$(($compatible:literal, $value:expr),)*]) => {
                pub(crate) const $name: &[($crate::of::DeviceId, $type)] =
                    &[$(($crate::of::DeviceId::new($compatible), $value)),*];
            };
        }
        pub(crate) use device_table;
    }
}
