import pytest
from hypothesis import given
from hypothesis import strategies as st

from emporion_shared.invitations import Invitation
from emporion_shared.refusals import Refusal

HOME = Invitation("192.168.1.20", 8750, "9QWETR52", "HX40")


@given(
    st.ip_addresses(v=4).map(str) | st.just("teacher.local") | st.just("::1"), st.integers(1, 65535)
)
def test_a_code_and_an_address_read_back(host, port):
    for each in (Invitation(host, number, HOME.pin, HOME.door) for number in (port, 8750)):
        assert Invitation.parse(each.code) == Invitation.parse(each.address) == each


def test_a_code_on_a_home_network_is_short_and_may_be_typed_loosely():
    assert len(HOME.code.replace("-", "")) == 16
    greek = str.maketrans("EHTX0", "ΕΗΤΧO")
    for typed in (
        HOME.code.lower(),
        f" {HOME.code.replace('-', ' ')} ",
        HOME.code.translate(greek),
    ):
        assert Invitation.parse(typed) == HOME
    assert Invitation.parse("https://192.168.1.20/9qwe-tr52-hx4o") == HOME


@pytest.mark.parametrize(
    "typed",
    ["", "192.168.1.20", "192.168.1.20:x/9QWE-TR52-HX40", "a/b/9QWE-TR52-HX40", HOME.code[:-1]],
)
def test_what_is_no_invitation_is_told_so(typed):
    with pytest.raises(Refusal, match="An invitation is a code"):
        Invitation.parse(typed)


def test_a_mistyped_letter_is_noticed_before_anything_is_sent():
    with pytest.raises(Refusal, match="A letter of that code is wrong"):
        Invitation.parse(f"1{HOME.code[1:]}")
