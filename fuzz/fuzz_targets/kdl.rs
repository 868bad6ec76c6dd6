#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| polyq_fuzz::kdl(text));
