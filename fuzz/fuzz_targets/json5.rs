#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| polyq_fuzz::relaxed_json(polyq::Format::Json5, bytes));
