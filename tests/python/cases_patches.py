"""libhuff.torch.diff and apply_. test_pytorch.py runs these."""

import json
import os
import random
import struct
import zlib
from unittest import mock

import safetensors.torch
import torch
from torch._subclasses import FakeTensorMode

import libhuff
from harness import ROOT, flipped
from libhuff.torch import apply_, diff
from tensor_cases import MIB, TensorCase, cloned, noise, raw

GOLDEN = [ROOT / f"tests/python/golden/{name}.patch" for name in ("version-1", "version-1-sparse")]
ROUNDS = int(os.environ.get("HUFF_PATCH_ROUNDS", 600))
DTYPES = [
    getattr(torch, name)
    for name in "bool uint8 int8 int16 uint16 int32 int64 uint64 float16 bfloat16 float32 float64 "
    "complex64 complex128 float8_e4m3fn float8_e5m2 float4_e2m1fn_x2".split()
]


def weights():
    shapes = {"embedding": (2500, 512), "bias": (77,), "matrix": (300, 500), "scale": ()}
    return {name: (0.02 * torch.randn(shape)).bfloat16() for name, shape in shapes.items()}


def stepped(tensors, share=0.01):
    """As after a small step of training: a few elements move by one unit in the last place."""
    moved = cloned(tensors)
    for tensor in moved.values():
        bits = tensor.view(-1).view(torch.int16)
        bits[torch.randint(len(bits), (1 + int(share * len(bits)),))] += 1
    return moved


def golden_pair():
    counts = torch.arange(140_000, dtype=torch.int32) * 7919 % 1009
    old = {"a": counts.bfloat16(), "frozen": counts.float(), "b": counts[:5].long(), "c": counts[:3] > 9}
    new = {**old, "a": (counts + 8 * (counts == 5)).bfloat16(), "b": old["b"] + 1}
    return {**new, "tied": new["a"]}, {**old, "tied": old["a"]}


def taken_apart(patch):
    """By the manual's description alone."""
    magic, version, table_size = struct.unpack_from("<4sBI", patch)
    assert (magic, version) == (b"\x89HUP", 1)
    assert zlib.crc32(patch[:-4]) == int.from_bytes(patch[-4:], "little")
    place, segments = 9 + table_size, []
    table = json.loads(zlib.decompress(patch[9:place]))
    while place < len(patch) - 4:
        size, check, data_size = struct.unpack_from("<III", patch, place)
        place += 12 + data_size
        segments.append((size, check, patch[place - data_size : place]))
    return table, segments


def changed_by_list(before, data):
    """By the manual's description alone."""
    width, split = struct.unpack_from("<BI", data, 1)
    gaps, codes = libhuff.decompress(data[6 : 6 + split]), libhuff.decompress(data[6 + split :])
    after, place = bytearray(before), 0
    for number, (gap,) in enumerate(struct.iter_unpack("<H", gaps)):
        place += gap * width
        code = int.from_bytes(codes[number * width :][:width], "little")
        value = int.from_bytes(after[place : place + width], "little") + (-(code + 1) // 2 if code % 2 else code // 2)
        after[place : place + width] = (value % 256**width).to_bytes(width, "little")
        place += width
    return bytes(after)


def listing(gaps, codes, width=2):
    first = libhuff.compress(gaps if isinstance(gaps, bytes) else struct.pack(f"<{len(gaps)}H", *gaps))
    return struct.pack("<cBI", b"S", width, len(first)) + first + libhuff.compress(codes)


def mutated(generator, data):
    place, size = generator.randrange(len(data)), generator.choice([1, 1, 2, 4, 30])
    other = generator.randrange(len(data))
    flip = bytes([data[place] ^ 1 << generator.randrange(8)])
    new = generator.choice([flip, b"", bytes(size), b"\xff" * size, generator.randbytes(size), data[other : other + size]])
    return data[:place] + new + data[place + generator.choice([0, len(new), len(new), size]) :]


def put_together(table, segments, version=1):
    text = zlib.compress(table if isinstance(table, bytes) else json.dumps(table).encode())
    body = struct.pack("<4sBI", b"\x89HUP", version, len(text)) + text
    body += b"".join(struct.pack("<III", size, check, len(data)) + data for size, check, data in segments)
    return body + struct.pack("<I", zlib.crc32(body))


class Patches(TensorCase):
    def assertPatches(self, new, old, tensors=None):
        tensors = cloned(old) if tensors is None else tensors
        patch = diff(new, old)
        places = [tensor.data_ptr() for tensor in tensors.values()]
        apply_(tensors, patch)
        self.assertSameTensors(tensors, new)
        self.assertEqual([tensor.data_ptr() for tensor in tensors.values()], places)
        return patch

    def assertRefused(self, tensors, patch, kind, pattern):
        before = cloned(tensors)
        with self.assertRaisesRegex(kind, pattern) as caught:
            apply_(tensors, patch)
        self.assertSameTensors(tensors, before)
        return caught.exception

    def test_every_dtype_and_odd_shapes(self):
        shapes = [(), (0, 3), (7,), (3, 5, 11), (270_001,)]
        old, new = ({f"{d} {s}": noise(d, *s) for d in DTYPES for s in shapes} for _ in range(2))
        self.assertPatches(new, old)
        self.assertPatches({}, {})

    def test_it_is_as_small_as_the_file_against_its_base(self):
        old = {f"layers.{n}.{name}": tensor for n in range(4) for name, tensor in weights().items()}
        new = stepped(old)
        file = libhuff.compress(safetensors.torch.save(new), base=safetensors.torch.save(old))
        self.assertLess(len(self.assertPatches(new, old)), 1.02 * len(file))
        self.assertLess(len(self.assertPatches(old, old)), 600)

    def test_few_changes_of_every_width(self):
        """At both ends, by any amount, and with gaps on each side of the longest that can be listed."""
        places = torch.tensor([0, 1, 65_536, 131_072, 196_609, 400_000, 400_002])
        for dtype in (torch.uint8, torch.int16, torch.int32, torch.int64):
            old = {"a": noise(dtype, 400_003), "small": noise(dtype, 1001), "odd": noise(torch.uint8, 3)}
            new, bounds = cloned(old), torch.iinfo(dtype)
            new["a"][places] += torch.tensor([1, bounds.max, bounds.min or 128, 1, 2, 3, 4], dtype=dtype)
            new["a"][7] -= 1
            new["small"][-1] -= 5
            patch = self.assertPatches(new, old)
            self.assertEqual({data[:1] for _, _, data in taken_apart(patch)[1]}, {b"S"})
            self.assertPatches(new, old, {name: torch.stack([t, t], 1)[:, 0] for name, t in old.items()})

    def test_a_list_serves_up_to_one_element_in_sixteen(self):
        old = {"a": noise(torch.int16, 16_000)}
        for count, start in [(1000, b"S"), (1001, b"\x89")]:
            new = cloned(old)
            new["a"][torch.randperm(16_000)[:count]] += 1
            self.assertEqual(taken_apart(self.assertPatches(new, old))[1][0][2][:1], start)

    def test_the_best_level_keeps_the_smaller_form(self):
        old = {"cleared": torch.zeros(MIB, dtype=torch.int16), "nudged": noise(torch.int16, MIB)}
        old["cleared"][torch.randperm(MIB)[:900]] = noise(torch.int16, 900)
        new = {**stepped(old, 0.001), "cleared": torch.zeros_like(old["cleared"])}
        for level, starts in [(5, [b"S", b"S"]), (9, [b"\x89", b"S"])]:
            patch, tensors = diff(new, old, level=level), cloned(old)
            self.assertEqual([data[:1] for _, _, data in taken_apart(patch)[1]], starts)
            apply_(tensors, patch)
            self.assertSameTensors(tensors, new)

    def test_threads_change_nothing(self):
        old = weights()
        new = stepped(old)
        for threads in (1, 3, 64):
            tensors = cloned(old)
            patch = diff(new, old, threads=threads)
            self.assertSame(patch, diff(new, old, threads=1))
            apply_(tensors, bytearray(patch), threads=threads)
            self.assertSameTensors(tensors, new)

    def test_a_patch_may_arrive_as_a_tensor(self):
        new, old = golden_pair()
        apply_(old, torch.frombuffer(bytearray(diff(new, old)), dtype=torch.uint8))
        self.assertSameTensors(old, new)

    def test_strides_do_not_matter(self):
        """These take the path of a tensor on another device."""

        def scattered(tensor):
            order = list(range(tensor.ndim))
            generator.shuffle(order)
            room = torch.empty([2 * tensor.shape[axis] for axis in order], dtype=tensor.dtype)
            room = room[(slice(None, None, 2),) * tensor.ndim]
            return room.permute([order.index(axis) for axis in range(tensor.ndim)]).copy_(tensor)

        generator = random.Random(1)
        shapes = [(600_001,), (3, 7, 30_001), (1001, 601), (5, 3, 2, 4), (1, 9)]
        old, new = ({str(shape): noise(torch.float32, *shape) for shape in shapes} for _ in range(2))
        views = [{name: scattered(t) for name, t in each.items()} for each in (new, old, old)]
        self.assertSame(self.assertPatches(*views), diff(new, old))

    def test_tied_tensors_are_stored_and_patched_once(self):
        def tied(tensor):
            return {"a": tensor, "b": tensor}

        old = weights()["matrix"]
        new = stepped({"a": old})["a"]
        alone = diff({"a": new}, {"a": old})
        for news in (tied(new), cloned(tied(new))):
            for olds in (tied(old), cloned(tied(old))):
                for tensors in (tied(old.clone()), cloned(tied(old))):
                    patch = self.assertPatches(news, olds, tensors)
                    self.assertLess(len(patch), len(alone) + 10)
        one = {"b": old.clone()}
        apply_(one, patch)
        self.assertSameTensors(one, {"b": new})
        self.assertRefused({"a": old.clone(), "b": new.clone()}, patch, libhuff.HuffError, "'b'")

    def test_tensors_that_start_alike_are_not_taken_for_tied(self):
        old = {"a": torch.zeros(100_000), "b": torch.zeros(100_000)}
        new = cloned(old)
        new["b"][-1] = 1
        self.assertPatches(new, old)
        self.assertPatches(old, new)

    def test_shared_memory_that_would_get_two_values_is_refused(self):
        old = {"a": torch.zeros(4, 4), "b": torch.zeros(4, 4)}
        new = {"a": torch.ones(4, 4), "b": torch.full((4, 4), 2.0)}
        patch, room = diff(new, old), torch.zeros(8, 8)
        for a, b in [(room[:4, :4], room[:4, :4]), (room[:4, :4], room[3:7, 3:7]), (room[:4, 3:7], room[1:5, :4])]:
            self.assertRefused({"a": a, "b": b}, patch, ValueError, "'a' and 'b' share memory")
        for view in (torch.zeros(4).expand(4, 4), torch.zeros(13).unfold(0, 4, 3), torch.zeros(7).unfold(0, 4, 1)):
            self.assertRefused({**old, "b": view}, patch, ValueError, "'b' is a view whose elements may share")
        self.assertPatches(new, old, dict(zip("ab", torch.zeros(4, 8).chunk(2, dim=1))))
        self.assertPatches(new, old, dict(zip("ab", torch.zeros(8, 4).chunk(2, dim=0))))

    def test_other_names_dtypes_and_shapes_are_refused_by_name(self):
        old = {name: torch.full((2, 3), float(number)) for number, name in enumerate("abcd")}
        other = {"a": old["a"].t(), "b": old["b"].int(), "d": old["d"], "e": old["d"]}
        with self.assertRaisesRegex(ValueError, r"'e' was added, 'c' was removed, 'a' was float32 \[2, 3\] and is float32 \[3, 2\], 'b' was float32 .* int32"):
            diff(other, old)
        patch = diff({name: tensor + 9 for name, tensor in old.items()}, old)
        self.assertRefused(other, patch, ValueError, r"'a' is float32 \[3, 2\].*'b' is int32.*'c' is missing$")
        more = {**cloned(old), "extra": "not even a tensor"}
        apply_(more, patch)
        self.assertEqual(more["d"][0, 0], 12)

    def test_what_has_no_plain_memory_is_refused_by_name(self):
        good, freed = torch.zeros(4), torch.zeros(8)[4:]
        freed.untyped_storage().resize_(0)
        with FakeTensorMode():
            fake = torch.zeros(4)
        patch = diff({"w": good + 1}, {"w": good})
        for bad in (fake, freed, good.to("meta"), good.to_sparse(), good.cfloat().conj(), good.numpy(), None):
            with self.assertRaisesRegex(TypeError, "'w'"):
                diff({"w": bad}, {"w": good})
            with self.assertRaisesRegex(TypeError, "'w'"):
                apply_({"w": bad}, patch)
        with self.assertRaisesRegex(TypeError, "state_dict"):
            diff(torch.nn.Linear(1, 1), {})
        with self.assertRaisesRegex(TypeError, "state_dict"):
            apply_(torch.nn.Linear(1, 1), patch)

    def test_the_wrong_base_or_a_second_time_changes_nothing(self):
        old = weights()
        new = stepped(old)
        patch = diff({**new, "matrix": old["matrix"]}, old)
        for name in old:
            wrong = cloned(old)
            wrong[name].view(-1)[-1] += 1
            error = self.assertRefused(wrong, patch, libhuff.HuffError, f"other values of .*'{name}'")
            self.assertEqual(error.status, 56)
        apply_(old, patch)
        self.assertRefused(old, patch, libhuff.HuffError, "applied already")

    def test_any_damage_changes_nothing(self):
        old = {"a": torch.arange(50.0), "b": torch.arange(9)}
        patch = diff({name: tensor + 1 for name, tensor in old.items()}, old)
        for place in range(len(patch)):
            for bad in (flipped(patch, place), patch[:place], patch + bytes(1 + place)):
                self.assertRefused(old, bad, libhuff.HuffError, "damaged|not a patch")

    def test_a_right_checksum_over_wrong_fields_changes_nothing(self):
        new, old = golden_pair()
        table, segments = taken_apart(diff(new, old))
        first, *others = table["tensors"]
        size, check, data = segments[-1]
        tables = [b"{", b"\xff", b"[" * 100_000, [], {**table, "tensors": 1}, {**table, "tensors": [first, first]}]
        for fields in ({"names": []}, {"names": [1]}, {"names": "a"}, {"shape": [1.5]}, {"dtype": "\x1b"}):
            tables.append({**table, "tensors": [{**first, **fields}, *others]})
        bad = [put_together(each, segments) for each in tables]
        for last in ([], [(size + 1, check, data)], [(0, 0, b"")], [(2**31, 0, b"")], [(3, 0, b""), (size - 3, 0, b"")]):
            bad.append(put_together(table, segments[:-1] + last))
        bad.append(put_together(table, [*segments[:-1], (size, check, libhuff.compress(bytes(size - 1)))]))
        for patch in [*bad, put_together(table, segments, version=0)]:
            self.assertEqual(self.assertRefused(old, patch, libhuff.HuffError, "damaged").status, 33)
        self.assertRefused(old, put_together(table, segments, version=2), libhuff.HuffError, "newer")

    def test_a_list_that_does_not_fit_changes_nothing(self):
        new, old = golden_pair()
        table, ((size, check, _), *others) = taken_apart(diff(new, old))
        last = [65_535, 65_535, size // 2 - 2 * 65_536 - 1]
        for data in [
            b"S",
            listing([0], b"abc", width=3),
            listing([0], b"ab")[:-1],
            listing([0, 0], b"ab"),
            listing(b"odd", b"ab"),
            listing([*last, 0], bytes(8)),
            listing([0] * (size // 32 + 1), bytes(size // 16 + 2)),
        ]:
            patch = put_together(table, [(size, check, data), *others])
            self.assertEqual(self.assertRefused(old, patch, libhuff.HuffError, "list of changes").status, 33)
        tensors = cloned(old)
        apply_(tensors, put_together(table, [(size, check, listing(last, b"\0\0\0\0\2\0")), *others]))
        self.assertEqual((tensors["a"] != old["a"]).nonzero().tolist(), [[size // 2 - 1]])

    def test_seeded_damage_under_a_right_checksum(self):
        """A patch is refused whole, or the damage did not matter. HUFF_PATCH_ROUNDS asks for more."""
        new, old = golden_pair()
        whole, tensors, refusals = diff(new, old), cloned(old), set()
        table, segments = taken_apart(whole)
        for seed in range(ROUNDS):
            generator = random.Random(seed)
            if seed % 3:
                body = mutated(generator, whole[:-4])
                patch = body + struct.pack("<I", zlib.crc32(body))
            else:
                patch = put_together(mutated(generator, json.dumps(table).encode()), segments)
            with self.subTest(seed=seed):
                try:
                    apply_(tensors, patch)
                except (libhuff.HuffError, ValueError) as error:
                    refusals.add(str(error).split(":")[0])
                    self.assertSameTensors(tensors, old)
                    continue
                for name in tensors:  # Of two equal tensors, one whose name was spoilt is left alone.
                    self.assertIn(raw(tensors[name]), [raw(new[name]), *[raw(old[name])] * (name in ("a", "tied"))])
                self.assertIn(raw(new["a"]), (raw(tensors["a"]), raw(tensors["tied"])))
                tensors = cloned(old)
        self.assertGreater(len(refusals), 4)

    def test_a_coding_from_a_later_release_changes_nothing(self):
        new, old = golden_pair()
        table, segments = taken_apart(diff(new, old))
        for number in (0, -1):
            size, check, data = segments[number]
            later = segments.copy()
            later[number] = (size, check, data.replace(b"\x89HUF\x01", b"\x89HUF\x09"))
            self.assertRefused(old, put_together(table, later), libhuff.HuffError, "newer")

    def test_an_interruption_says_what_it_leaves(self):
        new, old = golden_pair()
        patch = diff(new, old)
        with mock.patch.object(libhuff._native, "add_changes", side_effect=KeyboardInterrupt):
            with self.assertRaises(KeyboardInterrupt) as caught:
                apply_(old, patch)
        self.assertIn("partly patched", caught.exception.__notes__[0])

    def test_the_manual_is_enough_to_apply_one(self):
        new, old = golden_pair()
        for patch in (diff(new, old), *(file.read_bytes() for file in GOLDEN)):
            table, segments = taken_apart(patch)
            names = [entry["names"][0] for entry in table["tensors"]]
            rest, made = b"".join(raw(old[name]) for name in names), []
            for size, check, data in segments:
                before, rest = rest[:size], rest[size:]
                self.assertEqual(zlib.crc32(before), check)
                if data.startswith(b"S"):
                    made.append(changed_by_list(before, data))
                else:
                    made.append(libhuff.decompress(data, base=before) if data else before)
            self.assertSame(b"".join(made), b"".join(raw(new[name]) for name in names))
            checks = b"".join(struct.pack("<I", zlib.crc32(part)) for part in made)
            self.assertEqual(zlib.crc32(checks), table["new_check"])
            tensors = cloned(old)
            apply_(tensors, patch)
            self.assertSameTensors(tensors, new)

    def test_old_bytes_that_look_compressed(self):
        for start in (b"\x89HUF", libhuff.compress(b"some content")):
            old = {"a": torch.tensor(list(start.ljust(500, b"\0")), dtype=torch.uint8)}
            self.assertPatches({"a": old["a"] + 1}, old)

    def test_parameters_and_inference_tensors(self):
        model, later = torch.nn.Linear(3, 3), torch.nn.Linear(3, 3)
        patch = diff(later.state_dict(), model.state_dict())
        with torch.inference_mode():
            frozen = {name: tensor.t().clone().t() for name, tensor in model.state_dict().items()}
            frozen["weight"] = torch.empty(3, 3).t().copy_(model.weight)
        loss = model(torch.ones(3, requires_grad=True)).sum()
        for tensors in (dict(model.named_parameters()), frozen):
            apply_(tensors, patch)
            self.assertSameTensors(tensors, later.state_dict())
        with self.assertRaisesRegex(RuntimeError, "modified by an inplace operation"):
            loss.backward()

    def test_applying_takes_little_memory(self):
        old = {"w": weights()["embedding"].repeat(20, 1)}
        for share in (0.06, 0.2):  # Lists too long to keep, and segments against their bases.
            new = stepped(old, share)
            patch = diff(new, old)
            for tensor in (old["w"].clone(), old["w"].t().contiguous().t()):
                with self.assertMemoryUnder(32 * MIB):
                    apply_({"w": tensor}, patch, threads=16)
                self.assertTrue(torch.equal(tensor.view(torch.int16), new["w"].view(torch.int16)))
