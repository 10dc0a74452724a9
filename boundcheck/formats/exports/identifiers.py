"""How each language spells a name. Whatever a user called something stays text in an export."""

from __future__ import annotations

import keyword
import re

from boundcheck.errors import InputError

# IEEE 1364 and 1800, since most tools read a .v file as either.
_VERILOG = """
accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before
begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker
class clocking cmos config const constraint context continue cover covergroup coverpoint cross
deassign default defparam design disable dist do edge else end endcase endchecker endclass
endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage
endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually
expect export extends extern final first_match for force foreach forever fork forkjoin function
generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies
import incdir include initial inout input inside instance int integer interconnect interface
intersect join join_any join_none large let liblist library local localparam logic longint
macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive
priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect
pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on
release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime
s_until s_until_with scalared sequence shortint shortreal showcancelled signed small soft solve
specify specparam static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on
sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1
tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with
untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard
wire with within wone wor wreal xnor xor
"""
_VHDL = """
abs access after alias all and architecture array assert assume assume_guarantee attribute begin
block body buffer bus case component configuration constant context cover default disconnect downto
else elsif end entity exit fairness file for force function generate generic group guarded ieee if
impure in inertial inherit inout is label library linkage literal loop map mod nand new next nor
not null of on open or others out package parameter port postponed procedure process property
protected pure range record register reject release rem report restrict restrict_guarantee return
rol ror select sequence severity shared signal sla sll sra srl std std_logic std_logic_vector
strong subtype then to transport type unaffected units until use variable vmode vprop vunit wait
when while with work xnor xor
"""
_C = """
alignas alignof asm auto bool break case char const constexpr continue default do double else enum
extern false float for goto if inline int linux long main nullptr register restrict return short
signed sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual
union unix unsigned void volatile while
"""
_PROGRAM = """
xor xnor not and or nand nor mod equal true false begin end input output inputs outputs internal
assign wire reg logic bit localparam parameter function automatic const static let var auto bool int
unsigned char long uint8_t uint16_t uint32_t uint64_t u8 u16 u32 u64 if for always always_ff case
while generate def gatesyntax endfunction always_comb module endmodule downto to
return typedef struct union void signed short integer genvar size_t inline extern register volatile
restrict constexpr int8_t int16_t int32_t int64_t process switch do goto break continue else
signal variable constant import lambda
"""
_RESERVED = {
    language: frozenset(words.split())
    for language, words in {
        "verilog": _VERILOG,
        "vhdl": _VHDL,
        "c": _C,
        "python": " ".join(keyword.kwlist),
        "program": _PROGRAM,
    }.items()
}
_FROM_STDINT = r"\w+_t|[A-Z0-9_]+_(?:MIN|MAX|WIDTH|C)"
_PLAIN = re.compile(r"[A-Za-z](?:_?[A-Za-z0-9])*")


def is_reserved(name: str, language: str) -> bool:
    folded = name.lower() if language in ("vhdl", "program") else name
    from_header = language == "c" and bool(re.fullmatch(_FROM_STDINT, name))
    return from_header or folded in _RESERVED.get(language, ())


def require_identifier(name: str, to: str) -> None:
    """A name that the user chose for the export itself is used as it is, or refused."""
    if len(name) > 100 or not _PLAIN.fullmatch(name):
        raise InputError(
            f"the name {name[:40]!r} is not an identifier: "
            "use a letter, then letters, digits and single underscores between them"
        )
    if is_reserved(name, to) or (to == "vhdl" and re.fullmatch(r"x|y|t[0-9]+", name.lower())):
        raise InputError(f"the name {name!r} is reserved in {to}; choose another")


def plain(name: str, language: str) -> str:
    """The nearest name that is only letters, digits and underscores, and is not reserved."""
    word = "_".join(re.findall("[A-Za-z0-9]+", name))
    word = word if word[:1].isalpha() else f"s_{word}".rstrip("_")
    return f"{word}_" if is_reserved(word, language) else word


def verilog(name: str) -> str:
    """An escaped identifier ends at white space. It keeps out what a preprocessor would act on."""
    if re.fullmatch(r"[A-Za-z_][\w$]*", name, re.ASCII) and not is_reserved(name, "verilog"):
        return name
    kept = re.sub(r"""[^!-~]|[`"\\]|/(?=[/*])|(?<=\()\*|(?<=\*)[)/]""", "_", name)
    # An escaped name is the same as the plain one, so a clash has to show in the spelling.
    return verilog(kept) if kept != name else f"\\{name} "


def vhdl(name: str, extended: bool = False) -> str:
    """An extended identifier can be any text, and its case counts."""
    if _PLAIN.fullmatch(name) and not is_reserved(name, "vhdl") and not extended:
        return name
    return "\\" + re.sub(r"[^ -~]|\\", "_", name) + "\\"


def blif(name: str) -> str:
    return re.sub(r"[^!-~]|[#=\\]|^[.$]", "_", name)
