"""Every public function, class, method and property has an example, and the example is right."""

import doctest
import inspect

import pytest

import foar


def public_things():
    for name in foar.__all__:
        thing = getattr(foar, name)
        if not callable(thing):
            continue
        yield pytest.param(thing, id=name)
        for member, value in vars(thing).items() if inspect.isclass(thing) else ():
            is_code = inspect.isroutine(value) or isinstance(value, property)
            if is_code and not member.startswith("_"):
                yield pytest.param(getattr(thing, member), id=f"{name}.{member}")


@pytest.mark.parametrize("thing", list(public_things()))
def test_the_example_in_the_docstring(thing):
    # An example may use the public names, as after `from foar import *`, and nothing private.
    names = {name: getattr(foar, name) for name in foar.__all__}
    test = doctest.DocTestParser().get_doctest(thing.__doc__ or "", names, "example", None, 0)
    assert any(example.want for example in test.examples), "give it an example with a result"
    assert not doctest.DocTestRunner().run(test).failed
