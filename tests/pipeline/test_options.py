"""The tables of options and formats, and what is made from them."""

import inspect

import pytest

import fixedpage
from fixedpage.pipeline.formats import INPUT_FORMATS, OUTPUT_FORMATS, load
from fixedpage.pipeline.options import READ_OPTIONS, WRITE_OPTIONS

FUNCTIONS = [name for name in fixedpage.__all__ if inspect.isfunction(getattr(fixedpage, name))]


@pytest.mark.parametrize("name", [*READ_OPTIONS, *WRITE_OPTIONS])
def test_help_describes_every_option(name):
    assert f"\n    {name}: " in inspect.getdoc(fixedpage.convert)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_describes_arguments_results_and_errors(name):
    function = getattr(fixedpage, name)
    text = inspect.getdoc(function)
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is not parameter.VAR_KEYWORD:
            assert f"\n    {parameter.name}: " in text
    assert "\nReturns:" in text or "\nYields:" in text
    assert "\nRaises:" in text


@pytest.mark.parametrize("row", [*INPUT_FORMATS.values(), *OUTPUT_FORMATS.values()])
def test_the_table_of_formats_names_what_exists(row):
    functions = [cell for cell in row if isinstance(cell, str) and ":" in cell]
    assert functions
    assert all(callable(load(function)) for function in functions)
    assert set(getattr(row, "options", ())) <= WRITE_OPTIONS.keys()
