import pytest


@pytest.fixture(params=["cpp", "python"])
def implementation(request):
    return request.param


@pytest.fixture(params=["psk", "qam", "bpsk"])
def modulation(request):
    return request.param
