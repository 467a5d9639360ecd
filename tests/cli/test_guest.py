"""What huff takes from the machine: CPUs under a quota, and room in pipes."""

import fcntl
import os
import shutil
import sys
import unittest

from harness import CPU_LEVELS, SMALL, Case, main, write

V1_MOUNT = "33 32 0:30 / /cg/cpu,cpuacct rw shared:9 - cgroup cgroup rw,cpuacct,cpu\n"
V2_MOUNT = "42 32 0:39 / /cg/unified rw,relatime - cgroup2 cgroup2 rw\n"
OTHER_MOUNTS = (
    f"20 1 0:20 / / rw - overlay overlay rw,lowerdir={'/layer:' * 2000}\n"
    "31 32 0:32 / /cg/cpuset rw - cgroup cgroup rw,cpuset\n"
)


class Threads(Case):
    """The build with fault injection sees a machine made of the files under root/."""

    def threads(self, files=(), *args, cpus=8, **env):
        shutil.rmtree("root", ignore_errors=True)
        for name, content in dict(files).items():
            write(f"root/{name}", content.encode())
        env = {"HUFF_FAULT_ROOT": "root", "HUFF_FAULT_CPUS": str(cpus), **env}
        self.said, count = self.huff(*args, data=SMALL, faults="", env=env).err.split("threads=")
        return int(count)

    def v2(self, limits, name="/a/b", mount=V2_MOUNT):
        files = {f"cg/unified{group}/cpu.max": limit + "\n" for group, limit in limits.items()}
        files["proc/self/cgroup"] = f"0::{name}\n"
        files["proc/self/mountinfo"] = OTHER_MOUNTS + mount
        return files

    def v1(self, quota, folder="/a", mount=V1_MOUNT):
        return {
            "proc/self/cgroup": "3:cpuset:/b\n2:cpu,cpuacct:/a\n0::/a/b\n",
            "proc/self/mountinfo": OTHER_MOUNTS + V2_MOUNT + mount,
            f"cg/cpu,cpuacct{folder}/cpu.cfs_quota_us": f"{quota}\n",
            f"cg/cpu,cpuacct{folder}/cpu.cfs_period_us": "50000\n",
        }

    def test_without_cgroups(self):
        self.assertEqual([self.threads(cpus=cpus) for cpus in (1, 8, 100)], [1, 8, 16])

    def test_version_2(self):
        for limit, expected in {
            "max 100000": 8,
            "300000 100000": 3,
            "250000 100000": 3,
            "1000 100000": 1,
            "9000000 100000": 8,
            f"{2**63 - 1} 1": 8,
        }.items():
            self.assertEqual(self.threads(self.v2({"/a/b": limit})), expected, limit)

    def test_the_least_quota_above_counts(self):
        for group in ("", "/a", "/a/b"):
            limits = {"": "6 1", "/a": "5 1", "/a/b": "max 1", "/a/c": "1 1", group: "2 1"}
            self.assertEqual(self.threads(self.v2(limits)), 2, group)

    def test_version_1(self):
        self.assertEqual(self.threads(self.v1(-1)), 8)
        self.assertEqual(self.threads(self.v1(150000)), 3)
        self.assertEqual(self.threads(self.v1(100000, folder="")), 2)

    def test_a_container_sees_only_its_subtree(self):
        self.assertEqual(self.threads(self.v2({"": "2 1"}, name="/")), 2)
        own = V1_MOUNT.replace(" / ", " /a ")
        self.assertEqual(self.threads(self.v1(100000, folder="", mount=own)), 2)
        spaced = V2_MOUNT.replace(" / ", r" /my\040pod ")
        self.assertEqual(self.threads(self.v2({"/b:c": "4 1"}, "/my pod/b:c", spaced)), 4)

    def test_another_group_does_not_count(self):
        for name, root in (("/../other", "/"), ("/ab", "/a"), ("/b", "/a")):
            mount = V2_MOUNT.replace(" / ", f" {root} ")
            self.assertEqual(self.threads(self.v2({"": "2 1"}, name, mount)), 8, name)

    def test_nonsense_sets_no_limit(self):
        for limit in ("", "2", "2 0", "-2 1", "x y", "9" * 500):
            self.assertEqual(self.threads(self.v2({"/a/b": limit})), 8, limit)
        for name in ("cgroup", "mountinfo"):
            for content in ("", "\n", "0", "- - -\\", "0::/" + "x/" * 3000):
                files = {**self.v2({"/a/b": "2 1"}), f"proc/self/{name}": content}
                self.assertEqual(self.threads(files), 8, (name, content))

    def test_the_flag_then_the_variable_then_the_machine(self):
        files = self.v2({"/a/b": "2 1"})
        self.assertEqual(self.threads(files, HUFF_THREADS="5"), 5)
        self.assertEqual(self.threads(files, "-T3", HUFF_THREADS="5"), 3)
        self.assertEqual(self.threads(files, "-T0", HUFF_THREADS="5"), 2)
        for value in ("0", ""):
            self.assertEqual((self.threads(files, HUFF_THREADS=value), self.said), (2, ""))

    def test_a_bad_variable_gets_a_warning(self):
        for value in ("many", "-1", "257", "2x"):
            self.assertEqual(self.threads(HUFF_THREADS=value), 8)
            self.assertRegex(self.said, f"^huff: warning: HUFF_THREADS .*'{value}'\n$")


class Guest(Case):
    def test_an_unknown_cpu_level_gets_a_warning(self):
        result = self.huff(data=SMALL, env={"HUFF_CPU": "AVX\x1b"})
        self.assertRegex(result.err, r"^huff: warning: HUFF_CPU .*avx2.*'AVX\\x1b'\n$")
        self.assertEqual(result.out, self.pack())
        self.assertIn("HUFF_CPU", self.huff("-V", env={"HUFF_CPU": "sse"}).err)
        self.assertEqual(self.huff("-qV", env={"HUFF_CPU": "sse"}).err, "")
        for level in ("", *CPU_LEVELS):
            self.assertEqual(self.huff("-V", env={"HUFF_CPU": level}).err, "")

    @unittest.skipUnless(sys.platform == "linux", "only Linux sizes its pipes")
    def test_pipes_stay_modest(self):
        get_size = 1032  # F_GETPIPE_SZ, which Python names from 3.10 on.
        (source, feed), (drain, sink) = os.pipe(), os.pipe()
        os.close(feed)
        for end in (source, drain, sink):
            self.addCleanup(os.close, end)
        most = max(256 * 1024, fcntl.fcntl(source, get_size))
        self.huff(stdin=source, stdout=sink)
        for end in (source, sink):
            self.assertLessEqual(fcntl.fcntl(end, get_size), most)


if __name__ == "__main__":
    main()
