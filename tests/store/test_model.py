"""Seeded random commands, against a dictionary of what the store should hold."""

import random
import shutil
from pathlib import Path

from stores import KIB, THOROUGH, StoreCase, stepped, stored, tuned

from harness import main, names, read, text, weights, write


class Model(StoreCase):
    def new_file(self, draw):
        seed = draw.getrandbits(32)
        kind = draw.choice(["small", "new", "copy", "step", "step", "step", "tune", "cut", "join"])
        if kind == "small":
            return text(draw.choice([0, 1, 3000]), seed % 3)
        if kind == "new" or not self.made:
            data = weights(draw.randrange(40, 150) * KIB, seed)
        else:
            old = draw.choice(self.made[-6:])
            data = {
                "copy": lambda: old,
                "step": lambda: stepped(old, seed),
                "tune": lambda: tuned(old, seed),
                "cut": lambda: text(2 * (seed % 50)) + old[len(old) // 8 * 2 :],
                "join": lambda: (draw.choice(self.made) + old)[-300 * KIB :],
            }[kind]()
        self.made.append(data)
        return data

    def write_folder(self, path, files):
        shutil.rmtree(path, ignore_errors=True)
        Path(path).mkdir(parents=True)
        for name, data in files.items():
            write(f"{path}/{name}", data)

    def add(self, draw, model):
        name, force, remove = draw.choice("abcdefgh"), draw.random() < 0.6, draw.random() < 0.3
        files = {file: self.new_file(draw) for file in draw.sample("xyz", draw.randint(1, 2))}
        self.write_folder(name, files)
        is_taken = force or model.get(name, files) == files
        self.store("add", name, *["-f"] * force, *["--rm"] * remove, status=int(not is_taken))
        self.assertEqual(Path(name).exists(), not (is_taken and remove))
        if is_taken:
            model.pop(name, None)
            model[name] = files

    def remove(self, draw, model):
        name = draw.choice(sorted(model))
        if model[name] and draw.random() < 0.4:
            file = draw.choice(sorted(model[name]))
            self.store("rm", f"{name}/{file}")
            del model[name][file]
        else:
            self.store("rm", name)
            del model[name]

    def compare(self, model):
        self.assertEqual(sorted(self.rows()), sorted(model))
        self.store("check")
        self.assert_tidy()
        for name, files in model.items():
            self.store("get", name, "-o", "out")
            self.assertTrue({file: read(f"out/{file}") for file in names("out")} == files, name)
            shutil.rmtree("out")
            self.write_folder(f"left/{name}", files)
        if model:
            self.store("add", *(f"left/{name}" for name in model), at="afresh")
            self.assertLessEqual(stored(), 1.05 * stored("afresh"))
            shutil.rmtree("afresh")

    def test_random_commands(self):
        for seed in range(60 if THOROUGH else 2):
            with self.subTest(seed=seed):
                draw, model, self.made = random.Random(seed), {}, []
                shutil.rmtree("s", ignore_errors=True)
                for number in range(1, 31):
                    (self.remove if model and draw.random() < 0.35 else self.add)(draw, model)
                    if draw.random() < 0.05:
                        shutil.rmtree("s/cache")
                    if number % 10 == 0:
                        self.compare(model)


if __name__ == "__main__":
    main()
