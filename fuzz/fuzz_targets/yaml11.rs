#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| polyq_fuzz::document(Some(polyq::Format::Yaml11), bytes));
