"""Each of the daemon's limits, with the daemon under caps on memory and time."""
import resource

import pytest

from private_daemon import as_root, wait_until
from programs import cap
from smaf_file import sine_tone

MIB = 1 << 20
SHORT, LONG = sine_tone(40), sine_tone(60000)


@pytest.fixture
def daemon(start_daemon):
    return start_daemon("[daemon]\nsocket-mode = 666\nload-timeout = 1min", preexec_fn=cap)


def test_the_longest_line_is_taken_and_a_longer_one_ends_the_connection(daemon):
    client = daemon.connect()
    client.ok("list".ljust(4095))
    assert client.refusal("list".ljust(4096)) == "line-too-long"
    assert client.read() is None


def test_a_stream_of_rubbish_is_cut_off(daemon):
    client = daemon.connect()
    client.send("\n".join(["?"] * 100))
    assert len(list(iter(client.read, None))) == 64


def test_a_file_that_is_too_large_is_refused_before_it_is_sent(daemon):
    client = daemon.connect()
    assert client.refusal(f"play size={16 * MIB + 1}") == "too-large"
    assert client.read() is None


def test_large_files_on_their_way_in_cannot_keep_a_ringtone_out(daemon):
    for _ in range(5):
        early = daemon.connect()
        early.send(f"play size={16 * MIB}", bytes(16 * MIB - 1))
        wait_until(early.all_is_read)
    late = daemon.connect()
    with pytest.raises(OSError):
        late.send(f"play size={16 * MIB}", bytes(16 * MIB))
    assert late.reply()["code"] == "busy"
    assert daemon.connect().play_through(SHORT)["reason"] == "finished"


def test_a_user_has_a_limited_number_of_clients(daemon):
    clients = [daemon.connect() for _ in range(257)]
    assert [client.greeting.kind for client in clients] == ["hello"] * 256 + ["error"]
    assert clients[-1].greeting["code"] == "busy"
    assert "256 clients" in daemon.ctl("status").stderr
    clients[0].close()
    wait_until(lambda: daemon.connect().greeting.kind == "hello")


@as_root
def test_past_the_limit_on_all_clients_only_the_administrator_gets_in(daemon):
    highest = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (highest, highest))
    wait_until(lambda: daemon.status()["clients"] == 1)
    greetings = [daemon.connect_as(1001 + number // 256).greeting for number in range(1030)]
    assert greetings[1022].kind == "hello" and "1024 clients" in greetings[1024]["message"]
    assert daemon.connect().play_through(SHORT)["reason"] == "finished"


@as_root
def test_all_users_together_have_a_limited_number_of_playbacks(daemon):
    for user in range(1001, 1005):
        client = daemon.connect_as(user)
        for _ in range(16):
            client.ok(f"pause {client.play(LONG)['id']}")
    reply = daemon.connect_as(1005).request(f"play size={len(SHORT)}", SHORT)
    assert (reply["code"], reply["message"]) == ("busy", "64 sounds are playing")


@pytest.mark.parametrize("text, words", [
    ("#" * (MIB + 1), "limit of 1 MiB"),
    ("".join(f"[tone t{number}]\nfile = a\n" for number in range(1022)), "1024 tones at most"),
], ids=["size", "tones"])
def test_a_configuration_past_a_limit_is_refused(daemon, text, words):
    reply = daemon.reload(text)
    assert reply["code"] == "bad-config" and words in reply["message"]
