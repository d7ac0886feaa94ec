import pytest

from app.http.headers import bare_key, compression, other_spelling, preferred_wait


@pytest.mark.parametrize(
    ("headers", "seconds"),
    [
        (["wait=5"], 5),
        (["WAIT = 0.5"], 0.5),
        (['wait="5"'], 5),
        ([r'wait="\5"'], 5),
        ([" , respond-async ,, wait=5 ; unit=s"], 5),
        (["handling=lenient", "wait=5", "wait=9"], 5),
        (["wait=5, wait=9"], 5),
        (["respond-async; wait=5"], 5),
        (["other; wait=5"], None),
        (["other=1; a=b; wait=5, wait=7"], 7),
        (['other="a, wait=5"'], None),
        ([r'other="a\", wait=5", wait=7'], 7),
        (['other="open, wait=5', "wait=7"], 7),
        (["await=5, waiting=5"], None),
        (["wait=5min"], None),
        (["wait=1e3"], None),
        (["wait=-5, wait=5"], None),
        (["wait"], None),
        ([], None),
    ],
)
def test_prefer_is_read_by_its_grammar(headers, seconds):
    assert preferred_wait(headers) == seconds


@pytest.mark.parametrize(
    ("bare", "quoted"), [("a b", '"a b"'), (r'5" \ 7', r'"5\" \\ 7"'), ('""', r'"\"\""')]
)
def test_a_key_has_two_spellings(bare, quoted):
    assert (other_spelling(bare), other_spelling(quoted)) == (quoted, bare)
    assert bare_key(bare) == bare_key(quoted) == bare


def test_a_key_that_holds_quotes_is_not_the_key_inside_them():
    assert other_spelling(r'"\"a\""') is None


@pytest.mark.parametrize(
    ("headers", "found"),
    [
        (["X-GZip"], "x-gzip"),
        (["identity, br"], "br"),
        (["identity", "compress"], "compress"),
        (["UTF-8"], None),
    ],
)
def test_any_compression_is_found(headers, found):
    assert compression(headers) == found
