import json
import wave
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from cgwatch.modem.dsc import DscModem
from cgwatch.modem.keying import NARROW, VHF
from cgwatch.modem.modulator import call_bits, tones
from cgwatch.modem.slots import BAD_CHECK, CUT_SHORT, TOO_WEAK, Slots
from tests import ether
from tests.samples import SAMPLES, needs_samples

ALERT = ether.alert()
FINER = [100, 52, 0, 31, 0, 127]


def heard(samples, keying=VHF, rate=8000, block=4000):
    return [(list(one.values), one.fault) for one in ether.through(DscModem(keying, rate), samples, block)]


def with_symbol(bits, number, symbol, dots=20):
    """Both copies of one symbol are changed. The format symbols are 0 and 1."""
    other = call_bits([112, symbol, 127], dots=0)[160:170]
    for slot in (12 + 2 * number, 17 + 2 * number):
        bits[dots + 10 * slot : dots + 10 * slot + 10] = other
    return bits


@pytest.mark.parametrize("rate", [8000, 11025, 12345, 44100, 48000])
@pytest.mark.parametrize("keying", [VHF, NARROW])
def test_a_call_is_read_at_any_rate(keying, rate):
    assert heard(ether.keyed(ALERT, keying, rate), keying, rate) == [(ALERT, "")]


@pytest.mark.parametrize("block", [7, 801, 10**6])
def test_how_the_audio_is_cut_into_blocks_does_not_matter(block):
    samples = np.concatenate([ether.keyed(ALERT, copies=4), ether.keyed(ALERT, expansion=FINER)])
    assert heard(samples, block=block) == [(ALERT, "")] * 5 + [(FINER, "")]


def test_a_call_is_given_with_its_last_bit_and_not_later():
    assert [list(one.values) for one in DscModem(VHF, 8000).feed(ether.keyed(ALERT))] == [ALERT]


@pytest.mark.parametrize(("centre", "inverted"), [(500, False), (1043, True), (1700, True), (2600, False)])
def test_the_tones_and_the_sideband_are_found_unaided(centre, inverted):
    bits = [bit ^ inverted for bit in call_bits(ALERT)]
    (call,) = ether.through(DscModem(NARROW, 8000), tones(bits, NARROW, 8000, centre))
    assert (list(call.values), call.fault, call.centre) == (ALERT, "", pytest.approx(centre, abs=17))


def test_a_louder_carrier_nearby_hides_nothing():
    samples = ether.keyed(ALERT, NARROW)
    samples += 10 * np.sin(2 * np.pi * 1000 / 8000 * np.arange(len(samples)))
    assert heard(samples, NARROW) == [(ALERT, "")]


@pytest.mark.parametrize("slope", [-1, 1])
@pytest.mark.parametrize("keying", [VHF, NARROW])
def test_a_weak_call_survives_a_clock_error_and_de_emphasis(keying, slope):
    random = np.random.default_rng(1)
    samples = ether.sloped(ether.keyed(ALERT, keying, 8000 * (1 + slope * 500e-6)), slope, 8000)
    assert heard(ether.noisy(samples, 7.3, keying, 8000, random), keying) == [(ALERT, "")]


@pytest.mark.parametrize("true_rate", [7950, 8050])
def test_a_recording_whose_rate_is_misstated_is_read(true_rate):
    assert heard(np.append(ether.keyed(ALERT, rate=true_rate), ether.quiet(0.1))) == [(ALERT, "")]


def test_a_transmitter_whose_phase_jumps_is_read():
    bits = np.repeat(call_bits(ALERT), 40)
    jumps = 2.0 * bits  # it switches between two oscillators
    samples = np.sin(2 * np.pi * np.where(bits, 2100, 1300) / 48000 * np.arange(len(bits)) + jumps)
    assert heard(samples, rate=48000) == [(ALERT, "")]


def test_one_copy_makes_good_a_crash_of_static_on_the_other():
    samples = ether.keyed(ALERT, NARROW)
    samples[24000:26400] += np.random.default_rng(1).normal(0, 30, 2400)
    assert heard(samples, NARROW) == [(ALERT, "")]


def test_a_wrong_symbol_is_not_mended_from_the_check_character():
    samples = tones(with_symbol(call_bits(ALERT), 3, 77), VHF, 8000)
    assert heard(samples) == [([*ALERT[:2], 77, *ALERT[3:]], BAD_CHECK)]


def test_a_right_check_character_is_not_enough_when_two_symbols_could_both_be_wrong():
    soft = 6 - 12.0 * np.array(call_bits(ALERT, dots=0))
    assert Slots(soft).call().fault == ""
    for slot in (18, 23, 20, 25):
        soft[10 * slot : 10 * slot + 10] /= 20
    reading = Slots(soft).call()
    assert (reading.fault, reading.values[1:5]) == (TOO_WEAK, (ALERT[1], None, None, ALERT[4]))


def test_a_call_that_stops_half_way_gives_what_came():
    ((values, fault),) = heard(ether.keyed(ALERT)[:2400])
    assert (values[:7], set(values[12:]), fault) == (ALERT[:7], {None}, CUT_SHORT)


def test_an_expansion_with_a_bad_check_character_is_dropped():
    assert heard(tones(with_symbol(call_bits(ALERT, FINER), 22, 77), VHF, 8000)) == [(ALERT, "")]


@pytest.mark.parametrize("keying", [VHF, NARROW])
def test_noise_silence_and_dots_are_no_call(keying):
    noise = np.random.default_rng(1).normal(size=160_000)
    assert heard(np.concatenate([noise, ether.quiet(2), tones([0, 1] * 300, keying, 8000)]), keying) == []


def test_a_call_at_another_speed_is_no_sound_call():
    assert all(fault for _, fault in heard(ether.keyed(ALERT, replace(VHF, baud=1100))))


@needs_samples
def test_the_real_distress_calls_on_channel_70_are_read():
    wanted = defaultdict(list)
    for line in (SAMPLES / "air" / "ch70-calls.jsonl").read_text().splitlines():
        if 112 in (call := json.loads(line))["symbols"][:2]:
            wanted[call["file"]] += filter(None, (call["symbols"], call["expansion"]))
    assert len(wanted) > 15
    for name, calls in wanted.items():
        with wave.open(str(SAMPLES / "air" / "ch70" / name)) as clip:
            samples = np.frombuffer(clip.readframes(clip.getnframes()), "<i2") / 32768
        found = heard(samples)
        assert [call for call in calls if (call, "") not in found] == []
