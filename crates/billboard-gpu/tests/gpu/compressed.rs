//! KTX2 and DDS files, which these tests write for themselves.

use super::*;

const SIDE: u32 = 256;
const LEVELS: u32 = 9;

/// A level in BC3: opaque red on the left, and blue of opacity 0.2 on the right.
fn blocks(level: u32) -> Vec<u8> {
    let block = |opacity: u8, color: u16| {
        [
            &[opacity, opacity, 0, 0, 0, 0, 0, 0][..],
            &color.to_le_bytes(),
            &color.to_le_bytes(),
            &[0; 4],
        ]
        .concat()
    };
    let across = (SIDE >> level).div_ceil(4);
    let pick = |index: u32| {
        if 2 * (index % across) < across { block(255, 0xf800) } else { block(51, 0x001f) }
    };
    (0..across * across).flat_map(pick).collect()
}

fn bytes_of(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn dds() -> Vec<u8> {
    let mut header = [0; 31];
    // Size, flags, height, width, bytes of the first level, depth and levels.
    header[..7].copy_from_slice(&[124, 0xa1007, SIDE, SIDE, SIDE * SIDE, 0, LEVELS]);
    header[18..21].copy_from_slice(&[32, 4, u32::from_le_bytes(*b"DXT5")]);
    header[26] = 0x40_1008;
    [b"DDS ".to_vec(), bytes_of(&header), (0..LEVELS).flat_map(blocks).collect()].concat()
}

fn ktx2() -> Vec<u8> {
    const BC3_SRGB: u32 = 138;
    // A format descriptor that holds only its own length.
    let descriptor = 80 + 24 * LEVELS;
    let mut words =
        vec![BC3_SRGB, 1, SIDE, SIDE, 0, 0, 1, LEVELS, 0, descriptor, 4, 0, 0, 0, 0, 0, 0];
    let mut offset = descriptor + 4;
    for level in 0..LEVELS {
        let length = blocks(level).len() as u32;
        words.extend([offset, 0, length, 0, length, 0]);
        offset += length;
    }
    words.push(4);
    [b"\xabKTX 20\xbb\r\n\x1a\n".to_vec(), bytes_of(&words), (0..LEVELS).flat_map(blocks).collect()]
        .concat()
}

#[test]
fn blocks_stay_compressed_where_the_device_allows_and_are_decoded_elsewhere() {
    everywhere(|rig| {
        let keeps_blocks =
            rig.host.device.features().contains(wgpu::Features::TEXTURE_COMPRESSION_BC);
        for (name, bytes) in [("a.dds", dds()), ("a.ktx2", ktx2())] {
            rig.clear();
            std::fs::write(scratch(name), bytes).unwrap();
            let texture = Texture::File(scratch(name));
            let picture = rig.draw_only(textured(&texture, 40.0));
            assert_color(picture.at(-10, 0), RED);
            assert_color(picture.at(10, 0), vec4(0.0, 0.0, 0.2, 0.2));
            let stats = rig.view.stats();
            assert_eq!(
                stats.bytes_uploaded < u64::from(2 * SIDE * SIDE),
                keeps_blocks,
                "{stats:?}"
            );
            assert_eq!(stats.bakes, u32::from(!keeps_blocks));

            let second = Look::default().texture(texture).flipbook(Flipbook::default().columns(2));
            for side in [40.0, 2.0] {
                let sum =
                    rig.draw_only(square(Vec3::ZERO, side).frame(1.0).look(second.clone())).sum();
                assert_color(sum / (side * side), vec4(0.0, 0.0, 0.2, 0.2));
            }
        }
    });
}

#[test]
fn a_damaged_file_is_refused_or_drawn_but_never_panics() {
    let mut rig = Rig::new();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for whole in [dds(), ktx2()] {
        let message = Image::decode("cut", &whole[..5000]).unwrap_err().to_string();
        assert!(message.contains("`cut`"), "{message}");
        for _ in 0..400 {
            let mut bytes = whole.clone();
            bytes[rng.usize(4..130)] = rng.choice([0, 1, 3, 64, 131, 255]).unwrap();
            let Ok(image) = Image::decode("damaged", &bytes) else {
                refused += 1;
                continue;
            };
            if (image.width(), image.height()) != (SIDE, SIDE) {
                rig.scene.set_image(Texture::named("damaged"), image).unwrap();
                rig.draw_only(textured(&Texture::named("damaged"), 9.0));
            }
        }
    }
    assert!((100..700).contains(&refused), "{refused}");
}

#[test]
fn a_dds_file_without_alpha_is_opaque() {
    let mut rig = Rig::new();
    for bits in [24, 32] {
        let mut words = [0; 32];
        words[..6].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x100f, 2, 2, bits / 4]);
        words[19..28].copy_from_slice(&[32, 0x40, 0, bits, 0xff_0000, 0xff00, 0xff, 0, 0x1000]);
        let blue = [255, 0, 0, 0][..bits as usize / 8].repeat(4);
        let image = Image::decode("opaque", &[bytes_of(&words), blue].concat()).unwrap();
        rig.scene.set_image(Texture::named("opaque"), image).unwrap();
        assert_color(rig.draw_only(textured(&Texture::named("opaque"), 8.0)).at(0, 0), BLUE);
    }
}
