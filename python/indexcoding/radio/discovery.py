"""Listing the radios that are attached. UHD's search broadcasts on the local network."""

from dataclasses import dataclass, field


@dataclass
class RadioSearch:
    # Each in the form that --device takes.
    devices: list[str] = field(default_factory=list)
    # What kept part of the search from running, and how to mend it.
    obstacles: list[str] = field(default_factory=list)


def find_radios() -> RadioSearch:
    search = RadioSearch()
    for kind, find, package in (
        ("USRPs", _usrps, "GNU Radio with gr-uhd"),
        ("SoapySDR radios", _soapy_radios, "python3-soapysdr"),
    ):
        try:
            search.devices += find()
        except ImportError:
            search.obstacles.append(f"cannot look for {kind}: install {package}")
        except RuntimeError as error:
            search.obstacles.append(f"the search for {kind} failed: {error}")
    return search


def _usrps() -> list[str]:
    from gnuradio import uhd

    found = [address.to_string().split(",") for address in uhd.find(uhd.device_addr_t(""))]
    return [_spec("usrp", dict(pair.partition("=")[::2] for pair in pairs)) for pairs in found]


def _soapy_radios() -> list[str]:
    import SoapySDR

    found = [dict(fields) for fields in SoapySDR.Device.enumerate()]
    return [_spec(f["driver"], f) for f in found if f["driver"] not in ("uhd", "audio", "null")]


def _spec(driver: str, fields: dict[str, str]) -> str:
    keys = [key for key in ("type", "addr", "uri", "remote", "serial") if fields.get(key)]
    return ",".join([driver, *(f"{key}={fields[key]}" for key in keys)])
