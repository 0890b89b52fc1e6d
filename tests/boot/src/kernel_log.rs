// SPDX-License-Identifier: GPL-2.0

//! The kernel's messages that a test has to account for.

/// Warnings that the kernel logs on this board, whatever the driver does.
const BOARD_NOISE: &[&str] = &[
    "loading out-of-tree module taints kernel",
    "backlight: supply power not found, using dummy regulator",
    "Static allocation of GPIO base is deprecated",
    "pixel format with alpha exposed but blend mode not setup",
];

/// The size of the kernel's buffer. kmemleak scans it, and three times as much that describes it.
pub(crate) const LOG_SIZE: usize = 256 << 10;

/// `KERN_WARNING`.
const WARNING: u8 = 4;

/// The first and the last line of what `WARN()` logs.
const BACKTRACE_START: &str = "[ cut here ]";
const BACKTRACE_END: &str = "[ end trace ";

/// Returns whether `line` starts the kernel's report of a bug in itself or in a driver.
pub fn reports_a_bug(line: &str) -> bool {
    line.contains("] WARNING:") || line.contains("] BUG:")
}

/// Every line that is a warning or worse, or comes from the driver.
#[derive(Default)]
pub(crate) struct KernelLog {
    unexplained: Vec<String>,
    tolerated: Vec<&'static str>,
    tolerated_backtraces: Vec<&'static str>,
}

impl KernelLog {
    /// Takes in the output of `dmesg -r`.
    pub(crate) fn extend(&mut self, raw: &str) {
        // The kernel allows for 32 bytes a line, and stores less with each than it prints.
        let may_be_full = raw.len() > LOG_SIZE * 7 / 8 || raw.lines().count() > LOG_SIZE / 33;
        assert!(!may_be_full, "the kernel may have dropped messages");

        let is_notable = |line: &&str| {
            let is_warning = line
                .as_bytes()
                .get(1)
                .is_some_and(|digit| *digit <= b'0' + WARNING);
            let is_noise = BOARD_NOISE.iter().any(|noise| line.contains(noise));
            (is_warning || line.contains("] panel_auo ")) && !is_noise
        };
        self.unexplained
            .extend(raw.lines().filter(is_notable).map(str::to_owned));
    }

    /// Removes and returns the lines that have all of `words`.
    pub(crate) fn take(&mut self, words: &[&str]) -> Vec<String> {
        let has_words = |line: &String| words.iter().all(|word| line.contains(word));
        let (taken, rest) = self.unexplained.drain(..).partition(has_words);
        self.unexplained = rest;
        taken
    }

    #[track_caller]
    pub(crate) fn tolerate(&mut self, text: &'static str) {
        self.tolerated.push(specific(text));
    }

    #[track_caller]
    pub(crate) fn tolerate_backtrace(&mut self, text: &'static str) {
        self.tolerated_backtraces.push(specific(text));
    }

    pub(crate) fn unexplained(&self) -> Vec<&str> {
        let has_any = |line: &str, texts: &[&str]| texts.iter().any(|text| line.contains(text));
        let mut kept: Vec<&str> = Vec::new();
        let mut backtrace_start = None;
        for line in &self.unexplained {
            if line.contains(BACKTRACE_START) {
                backtrace_start = Some(kept.len());
            }
            kept.push(line);
            if let Some(start) = backtrace_start.take_if(|_| line.contains(BACKTRACE_END)) {
                let mut backtrace = kept[start..].iter();
                if backtrace.any(|line| has_any(line, &self.tolerated_backtraces)) {
                    kept.truncate(start);
                }
            }
        }
        kept.retain(|line| !has_any(line, &self.tolerated));
        kept
    }
}

/// Refuses a text without a word in it, which every line's level and time stamp could match.
#[track_caller]
fn specific(text: &'static str) -> &'static str {
    let has_word = text.contains(char::is_alphabetic);
    assert!(has_word, "{text:?} would accept any warning");
    text
}
