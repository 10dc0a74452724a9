"""Random programs in four languages, and what each language's own implementation makes of them.

Nothing here uses boundcheck. Every program maps the words a and b to the words y and z. A *plain*
one uses only linear operators, as its language's users write them. The others also have
near-misses: sums, products, signs, odd widths, octal numbers and missing brackets.
"""

import subprocess
from dataclasses import dataclass, field
from pathlib import Path

POINTS = 40


@dataclass
class Sample:
    """`body` is what the implementation runs, and `text` the file that a user would hand over."""

    plain: bool
    widths: dict
    body: str
    text: str
    options: dict = field(default_factory=dict)


def points(sample, dice):
    """Zero, each unit vector, and random ones, as values of a and b."""
    low, count = sample.widths["a"], sample.widths["a"] + sample.widths["b"]
    vectors = [
        0,
        *(1 << n for n in range(count)),
        *(dice.getrandbits(count) for _ in range(POINTS)),
    ]
    return [(vector & (1 << low) - 1, vector >> low) for vector in vectors]


def run(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def grouped(samples, inputs, printed):
    pairs = iter(printed.splitlines())
    return [[tuple(int(word, 16) for word in next(pairs).split()) for _ in own] for own in inputs]


class Writer:
    """An expression is built to a wanted width. `known` has the signals that are set so far."""

    comments = (" // y = a & b", " /* z ^= 1; */", "")

    def __init__(self, dice, plain):
        self.dice, self.plain = dice, plain

    def pick(self, *choices):
        return self.dice.choice(choices)

    def odd(self, share=0.2):
        return not self.plain and self.dice.random() < share

    def bracket(self, text):
        return text if self.odd() else f"({text})"

    def comment(self):
        return self.pick(*self.comments, "", "")

    def statements(self, widths, inner):
        """Each target with its value. Both outputs depend on a or b."""
        self.known = {"a": widths["a"], "b": widths["b"]}
        for name in (*inner, "y", "z"):
            value = self.expression(widths[name], self.dice.randint(1, 3))
            if name in "yz":
                value = self.xor(self.fit("a" if name == "y" else "b", widths[name]), value)
            yield name, value
            self.known[name] = widths[name]

    def signal(self, width):
        return self.fit(self.pick(*self.known), width)

    def fit(self, name, width):
        return name

    def xor(self, left, right):
        return self.bracket(f"{left} ^ {right}")


class Verilog(Writer):
    suffix = ".v"

    def number(self, width):
        value = self.dice.getrandbits(width)
        if self.odd():
            return self.pick(f"{value}", f"0{value}", f"{width}'sh{value:x}", f"'h{value:x}")
        return self.pick(f"{width}'h{value:X}", f"{width}'b{value:b}", f"{width}'d{value}")

    def fit(self, name, width):
        if self.known[name] > width and not self.odd():
            low = self.dice.randint(0, self.known[name] - width)
            return self.pick(f"{name}[{low + width - 1}:{low}]", f"{name}[{low} +: {width}]")
        return name

    def expression(self, width, depth):
        if not depth:
            return self.signal(width)
        a, b = (self.expression(width, depth - 1) for _ in range(2))
        name = self.pick(*self.known)
        cut, amount = self.dice.randrange(self.known[name] - 1), self.dice.randint(1, 2)
        if self.odd():
            return self.bracket(
                self.pick(
                    f"{a} + {b}", f"{a} | {b}", f"{a} & {b}", f"{a} >>> 1", f"{a} <<< 2",
                    f"{a} == {b}", f"!{name}", f"{name}[0] ? {a} : {b}", f"{name}[1] + {name}[0]",
                    f"-{name}", f"{a} ^~ {b}", f"{a} % 4", f"({a} << 3) >> 3", f"~{name} >> 1",
                )
            )  # fmt: skip
        return self.pick(
            self.xor(a, b),
            self.bracket(f"{a} ~^ {b}"),
            f"(~({a}))",
            self.bracket(f"{a} & {self.number(width)}"),
            self.xor(a, self.number(width)),
            self.bracket(f"{name} {self.pick('<<', '>>')} {amount}"),
            f"{{{name}[{cut}:0], {name}[{self.known[name] - 1}:{cut + 1}]}}",
            f"(^({a}))",
            f"({{{width}{{{name}[{cut}]}}}} & {self.number(width)})",
            f"({name}[{cut}] ? {self.number(width)} : {width}'h0)",
        )

    def sample(self):
        widths = {name: self.dice.randint(3, 9) for name in ("a", "b", "y", "z", "t", "T")}
        kinds = {"a": "input", "b": "input", "y": "output", "z": "output"}
        declared = [
            f"{kinds.get(name, 'wire')} {'signed ' * self.odd()}[{width - 1}:0] {name};"
            for name, width in widths.items()
        ]
        lines = [
            f"assign {self.pick('', '', '#1 ')}{name} = {value};{self.comment()}"
            for name, value in self.statements(widths, ("t", "T"))
        ]
        self.dice.shuffle(lines)
        text = "\n".join(declared + lines) + "\n"
        return Sample(self.plain, widths, text, text)

    @staticmethod
    def evaluate(samples, inputs):
        text, steps = "", ""
        for n, (sample, own) in enumerate(zip(samples, inputs)):
            text += f"module m{n}(a, b, y, z);\n{sample.body}endmodule\n"
            widths = sample.widths
            ports = "".join(
                f"{'reg' if name in 'ab' else 'wire'} [{widths[name] - 1}:0] {name}{n};"
                for name in "abyz"
            )
            steps = f"{ports} m{n} u{n}(a{n}, b{n}, y{n}, z{n});\n" + steps
            steps += f"initial begin #{n * 2000 + 1};\n"
            for a, b in own:
                steps += f'a{n} = {a}; b{n} = {b}; #10 $display("%h %h", y{n}, z{n});\n'
            steps += "end\n"
        Path("all.v").write_text(f"{text}module bench;\n{steps}endmodule\n")
        run("iverilog", "-g2005", "-o", "all.vvp", "all.v")
        return grouped(samples, inputs, run("vvp", "-n", "all.vvp"))


class Vhdl(Writer):
    suffix = ".vhd"
    comments = (" -- y <= a and b;", " --xor b", "")

    def word(self, text):
        return self.pick(text, text, text.upper())

    def fit(self, name, width):
        spelt, own = self.word(name), self.known[name]
        if own >= width:
            low = self.dice.randint(0, own - width)
            return f"{spelt}({low + width - 1} {self.word('downto')} {low})"
        return f'("{"0" * (width - own)}" & {spelt})'

    def xor(self, left, right):
        return f"({left} {self.word('xor')} {right})"

    def expression(self, width, depth):
        if not depth:
            return self.signal(width)
        a, b = (self.expression(width, depth - 1) for _ in range(2))
        value = self.dice.getrandbits(width)
        number = f'x"{value:0{width // 4}X}"' if width % 4 == 0 else f'"{value:0{width}b}"'
        if self.odd():
            return f"({a} {self.pick('and', 'or')} {b})"
        name, amount = self.pick(*self.known), self.dice.randint(1, 2)
        choices = [self.xor(a, b), f"({a} xnor {b})", f"({self.word('not')} {a})"]
        choices += [f"({a} and {number})", self.xor(a, number)]
        if width > 2:
            cut = self.dice.randint(1, width - 1)
            left, right = self.expression(cut, depth - 1), self.expression(width - cut, depth - 1)
            choices += [
                f"({a} xor {left} & {right})",
                f"({a} xor (xor {name}) & {self.signal(width - 1)})",
            ]
        if self.known[name] == width:
            choices.append(f"({name} {self.pick('rol', 'ror', 'sll', 'srl')} {amount})")
        return self.pick(*choices)

    def sample(self):
        widths = {name: self.pick(4, 4, 5, 8) for name in ("a", "b", "y", "z", "t", "u")}
        types = {
            name: f"std_logic_vector({width - 1} downto 0);\n" for name, width in widths.items()
        }
        lines = [
            f"{self.word(name)} <= {value};{self.comment()}\n"
            for name, value in self.statements(widths, "tu")
        ]
        self.dice.shuffle(lines)
        modes = dict(zip("abyz", ("in", "in", "out", "out")))
        text = "".join(
            f"{name} : {modes[name]} {kind}" if name in modes else f"signal {name} : {kind}"
            for name, kind in types.items()
        )
        signals = "".join(f"signal {name} : {kind}" for name, kind in types.items())
        return Sample(
            self.plain, widths, f"{signals}begin\n{''.join(lines)}", text + "".join(lines)
        )

    @staticmethod
    def evaluate(samples, inputs):
        text = "library ieee; use ieee.std_logic_1164.all; use std.textio.all;\n"
        text += "entity bench is end; architecture all_of of bench is begin\n"
        for n, (sample, own) in enumerate(zip(samples, inputs)):
            low, high = sample.widths["a"], sample.widths["b"]
            table = ", ".join(f'"{b:0{high}b}{a:0{low}b}"' for a, b in own)
            text += f"""block{n}: block
              type table is array(natural range <>) of std_logic_vector({low + high - 1} downto 0);
              constant points : table := ({table});
              {sample.body}
              process variable l : line; begin
                wait for {n * 1000} ns;
                for i in points'range loop
                  a <= points(i)({low - 1} downto 0); b <= points(i)({low + high - 1} downto {low});
                  wait for 1 ns; write(l, to_hstring(y) & " " & to_hstring(z));
                  writeline(output, l);
                end loop; wait;
              end process; end block;\n"""
        Path("all.vhd").write_text(text + "end;\n")
        return grouped(samples, inputs, run("ghdl", "-c", "--std=08", "all.vhd", "-r", "bench"))


class C(Writer):
    suffix = ".c"
    PRELUDE = """#include <stdint.h>
#define ROTL(v, n, w) (((v) << (n)) | ((v) >> ((w) - (n))))
#ifdef UNSET
#define MIX(v) (v)
#else
#define MIX(v) ((v) ^ (v) >> 1)
#endif
static inline uint8_t xtime(uint8_t v) { return (v << 1) ^ ((v >> 7) * 0x1b); }
static uint16_t step(uint16_t v)
{
    for (int i = 0; i < 3; ++i)
        if (v & 0x8000) v = (v << 1) ^ 0x1021; else v <<= 1;
    return v;
}
"""

    def number(self, width):
        value = self.dice.getrandbits(min(width, 16))
        return self.pick(f"{value:#x}", f"{value}", f"0{value:o}", f"{value:#x}u")

    def expression(self, width, depth):
        if not depth:
            return self.signal(width)
        a, b = (self.expression(width, depth - 1) for _ in range(2))
        name, amount = self.pick(*self.known), self.dice.randint(1, 7)
        if self.odd():
            return self.bracket(
                self.pick(
                    f"{a} + {b}", f"{a} | {b}", f"{a} & {b}", f"- {name}", f"{a} == {b}",
                    f"!{name}",
                    f"{name} & 1 ? {a} : {b}", f"{a} * 4", f"{a} ^~ {b}", f"{a} % 8", f"{a} / 2",
                    f"(int8_t){name} >> 2", f"-({name} & 1) & 0x35", f"({a} + {b}) & 1",
                )
            )  # fmt: skip
        return self.pick(
            self.xor(a, b),
            f"(~({a}))",
            self.bracket(f"{a} & {self.number(width)}"),
            self.xor(a, self.number(width)),
            f"(({a}) {self.pick('<<', '>>')} {amount})",
            f"ROTL({name}, {amount}, {self.known[name]})",
            f"(uint{self.pick(8, 16, 32, 64)}_t)({a})",
            f"{self.pick('MIX', 'xtime', 'step', '__builtin_parity')}({a})",
        )

    def sample(self):
        widths = {name: self.pick(8, 8, 16, 32) for name in ("a", "b", "y", "z", "t", "T")}
        widths["z"] = widths["y"]
        types = {
            name: f"{'u' * (name in 'yz' or not self.odd())}int{w}_t" for name, w in widths.items()
        }
        lines = [
            f"    {types[name]} {name} = {value};{self.comment()}\n"
            for name, value in self.statements(widths, ("t", "T"))
        ]
        head = f"({types['a']} a, {types['b']} b, {types['y']} out[2])\n{{\n"
        body = f"{head}{''.join(lines)}    out[0] = y;\n    out[1] = z;\n}}\n"
        return Sample(self.plain, widths, body, f"{self.PRELUDE}void f{body}", {"top": "f"})

    @staticmethod
    def evaluate(samples, inputs):
        text, calls = C.PRELUDE + "#include <stdio.h>\n", ""
        for n, (sample, own) in enumerate(zip(samples, inputs)):
            table = ", ".join(f"{{{a}u, {b}u}}" for a, b in own)
            text += f"void f{n}{sample.body}static const uint32_t p{n}[][2] = {{{table}}};\n"
            calls += f"""for (int i = 0; i < {len(own)}; i++) {{ uint{sample.widths["y"]}_t o[2];
                f{n}(p{n}[i][0], p{n}[i][1], o); printf("%x %x\\n", o[0], o[1]); }}\n"""
        Path("all.c").write_text(f"{text}int main(void) {{\n{calls}}}\n")
        run("cc", "-w", "-fwrapv", "-o", "all", "all.c")
        return grouped(samples, inputs, run("./all"))


class Python(Writer):
    suffix = ".py"
    comments = ("  # y = a & b", "  #define t 1", "  #1")
    PRELUDE = '''"""Words of 8 bits."""
MASK = (1 << 8) - 1
def rotl(v, n=1):
    v &= MASK
    return (v << n | v >> 8 - n) & MASK
def step(v):
    for _ in range(2):
        v = v >> 1 ^ (0x8C if v & 1 else 0)
    return v
def fold(v):
    parts = [v >> i for i in range(3)]
    first, second, third = parts
    return first ^ second ^ third
'''

    def expression(self, width, depth):
        if not depth:
            return self.signal(width)
        a, b = (self.expression(width, depth - 1) for _ in range(2))
        name, value = self.pick(*self.known), self.dice.getrandbits(9)
        if self.odd():
            return self.bracket(
                self.pick(
                    f"{a} + {b}", f"{a} | {b}", f"{a} & {b}", f"-{name}", f"({a} == {b})",
                    f"~{name}",
                    f"(not {name})", f"({a} if {name} & 1 else {b})", f"{a} * 4", f"{a} // 2",
                    f"{a} % 8", f"({a} and {b})", f"({a} + {b}) % 2", f"{a} --{b}",
                )
            )  # fmt: skip
        return self.pick(
            self.xor(a, b),
            f"(~({a}) & MASK)",
            self.bracket(f"{a} & {self.pick(hex, bin, oct, str)(value)}"),
            f"(({a}) {self.pick('<<', '>>')} {self.dice.randint(1, 5)})",
            f"{self.pick('rotl', 'step', 'fold')}({a})",
            f"rotl({a}, {self.dice.randint(0, 7)})",
            f'(bin({a}).count("1") & 1)',
        )

    def sample(self):
        widths = dict.fromkeys(("a", "b", "y", "z", "t", "T"), 8)
        lines = [
            f"{name} = {value}{self.comment()}\n" for name, value in self.statements(widths, "tT")
        ]
        text = self.PRELUDE + "".join(lines)
        return Sample(self.plain, widths, text, text, {"word_bits": 8, "outputs": "y,z"})

    @staticmethod
    def evaluate(samples, inputs):
        def results(code, a, b):
            names = {"a": a, "b": b}
            exec(code, names)
            return int(names["y"]), int(names["z"])

        codes = (compile(sample.body, "sample", "exec") for sample in samples)
        return [[results(code, a, b) for a, b in own] for code, own in zip(codes, inputs)]


WRITERS = {"verilog": (Verilog, "iverilog"), "vhdl": (Vhdl, "ghdl"), "c": (C, "cc")}
WRITERS["python"] = (Python, None)
