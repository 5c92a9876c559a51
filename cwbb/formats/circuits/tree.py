"""The syntax tree of an OpenQASM 3 program, from the language's reference parser."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from antlr4 import BailErrorStrategy, CommonTokenStream, InputStream, PredictionMode
from antlr4.error.ErrorListener import ErrorListener
from antlr4.error.Errors import ParseCancellationException
from openqasm3 import ast
from openqasm3.parser import QASM3ParsingError, QASMNodeVisitor, qasm3Lexer, qasm3Parser

from cwbb.formats import limits
from cwbb.formats.circuits.faults import TOO_DEEP, check_limit, refusal
from cwbb.formats.circuits.source import error_at
from cwbb.formats.text import Text, excerpt

_MOST_DEPTH = 200  # Python's own limit on recursion ends a deeper parse


def parse(text: Text) -> ast.Program:
    """Unlike `openqasm3.parse`, this prints nothing, and first tries ANTLR's far faster mode."""
    tokens = sum(1 for _ in re.finditer(r"\w+|\S", text.content))
    check_limit(text, tokens, limits.MAX_QASM3_TOKENS, "words and signs")
    _check_depth(text)
    try:
        try:
            return _parse(text, PredictionMode.SLL)
        except ParseCancellationException:  # which in that mode does not prove a fault
            return _parse(text, PredictionMode.LL)
    except ParseCancellationException as error:
        token = error.args[0].offendingToken
        found = "the end of the file" if token.type == token.EOF else excerpt(token.text)
        raise text.error(
            token.line, f"{found} is not valid OpenQASM 3 here. Correct this statement or the one before."
        ) from error


def _check_depth(text: Text) -> None:
    """ANTLR looks ahead to the end of a bracket, at a cost that grows with the square of its depth."""
    depth = 0
    for bracket in re.finditer(r"[][(){}]", text.content):
        depth = depth + 1 if bracket[0] in "[({" else max(depth - 1, 0)
        if depth > _MOST_DEPTH:
            raise error_at(text, bracket.start(), f"this statement {TOO_DEEP}")


def _parse(text: Text, mode: Any) -> ast.Program:
    lexer = qasm3Lexer(InputStream(text.content))
    lexer.removeErrorListeners()
    lexer.addErrorListener(_Refuser(text))
    parser = qasm3Parser(CommonTokenStream(lexer))
    parser.removeErrorListeners()
    parser._errHandler, parser._interp.predictionMode = BailErrorStrategy(), mode  # these have no setters
    program = parser.program()
    try:
        return QASMNodeVisitor().visitProgram(program)
    except (QASM3ParsingError, ValueError) as error:  # the second for a number of thousands of digits
        place = re.match(r"L([0-9]+):C[0-9]+: (.*)", str(error))
        raise (
            refusal(text, int(place[1]), place[2]) if place else refusal(text, None, str(error))
        ) from error


class _Refuser(ErrorListener):
    """Without it, the lexer passes over what it cannot read."""

    def __init__(self, text: Text) -> None:
        self._text = text

    def syntaxError(self, lexer: Any, token: Any, line: int, column: int, said: str, error: Any) -> None:
        raise refusal(self._text, line, said)


def assigned_names(program: ast.Program) -> set[str]:
    """Of the variables that some statement may change, also through an alias or a mutable argument."""
    targets: list[Any] = []
    aliased: defaultdict[str, list[Any]] = defaultdict(list)
    mutable = {
        (node.name.name, place)
        for node in program.statements
        if isinstance(node, ast.SubroutineDefinition | ast.ExternDeclaration)
        for place, formal in enumerate(node.arguments)
        if getattr(formal, "access", None) == ast.AccessControl.mutable
    }
    for node in nodes_in(program):
        if isinstance(node, ast.ClassicalAssignment):
            targets.append(node.lvalue)
        elif isinstance(node, ast.QuantumMeasurementStatement):
            targets.append(node.target)
        elif isinstance(node, ast.AliasStatement):
            aliased[node.target.name].append(node.value)
        elif isinstance(node, ast.FunctionCall):
            targets += (given for at, given in enumerate(node.arguments) if (node.name.name, at) in mutable)
    names: set[str] = set()
    while targets:
        for name in base_names(targets.pop()):
            names.add(name)
            targets += aliased.pop(name, [])
    return names


def base_names(node: Any) -> list[str]:
    """Of the variables that a reference, such as a slice or a concatenation, is a part of."""
    match node:
        case ast.Identifier():
            return [node.name]
        case ast.IndexedIdentifier():
            return [node.name.name]
        case ast.IndexExpression():
            return base_names(node.collection)
        case ast.Concatenation():
            return base_names(node.lhs) + base_names(node.rhs)
    return []


def nodes_in(tree: Any) -> Iterator[ast.QASMNode]:
    """Without the statements that `durationof` times, as they are not run."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, list | tuple):
            waiting += reversed(node)
        elif isinstance(node, ast.QASMNode) and not isinstance(node, ast.DurationOf):
            yield node
            waiting += reversed(vars(node).values())
