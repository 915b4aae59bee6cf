use super::assert_same;
use crate::syntax::decode;

#[test]
fn printed_signs_equal_their_ascii_forms() {
    assert_same(&[
        ("do a → skip ‖ b → skip □ c → ⟨ x ≔ 1 ⟩ od", "do a -> skip [] b -> skip [] c -> < x := 1 > od"),
        ("await a ∧ b ∨ ¬c ⇒ d ≡ e ≠ f", "await a and b or not c => d <=> e != f"),
        ("await a ≤ b ≥ c·d ⊕ e", "await a <= b >= c * d xor e"),
        ("await a ∈ S ∪ T ∧ b ∉ S \\ T ∧ S ⊆ ∅", "await a in S + T and b not in S - T and S subset {}"),
        ("leadsto L: (∀x :: a) ↝ (∃ y ∈ S ∷ b)", "leadsto L: (forall x :: a) ~> (exists y in S :: b)"),
    ]);
}

#[test]
fn text_from_a_pdf_or_a_word_processor_reads_like_typed_text() {
    assert_same(&[
        ("\u{feff}x\u{a0}:=\u{2009}1\u{200b} − y – z — 2", "x := 1 - y - z - 2"),
        ("if ﬂag –> buﬀer := 𝑥₁ ﬁ", "if flag -> buffer := x1 fi"),
        ("step S: x’ \u{338}= x′ and q not‑at L", "step S: x' != x' and q not at L"),
        ("write(“a # b”)", "write(\"a # b\")"),
        ("x + + ; y − − ; z– ; v := {0…3}", "x++ ; y-- ; z-- ; v := {0..3}"),
        ("a\t:= 1 # one\rb := 2\r\nc ：= 3\u{2028}d := 4", "a := 1 ; b := 2 ; c := 3 ; d := 4"),
    ]);
}

#[test]
fn every_unicode_encoding_decodes_with_and_without_its_mark() {
    for text in ["x", "do größe ≠ 𝑥 →\nskip od\n", "# 两个进程的互斥算法\nx++"] {
        for saved in [text.to_owned(), format!("\u{feff}{}", text.replace('\n', "\r\n"))] {
            let encodings: [Vec<u8>; 5] = [
                saved.bytes().collect(),
                saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                saved.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                saved.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                saved.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for bytes in encodings {
                assert_eq!(decode(&bytes), text, "{bytes:?}");
            }
        }
    }
}

#[test]
fn what_is_not_unicode_is_windows_1252() {
    assert_eq!(decode(b"x\xa0:= \xacy \x96 1 # caf\xe9\rskip"), "x\u{a0}:= ¬y – 1 # café\nskip");
}

#[test]
fn a_stray_byte_leaves_the_rest_of_a_utf8_text_alone() {
    assert_eq!(decode(&["x ≠ y # caf".as_bytes(), b"\xe9"].concat()), "x ≠ y # café");
    assert_eq!(decode(b"# d\xe9j\xe0 caf\xe9\xa0\xbb"), "# déjà café\u{a0}»");
}

#[test]
fn empty_and_truncated_files_decode() {
    assert_eq!(decode(b""), "");
    assert_eq!(decode(b"\xff\xfex\0y"), "x\u{fffd}");
}
