"""Index coding over PSK and QAM for GNU Radio."""

from .design.errors import InputError
from .design.examples import example
from .design.model import Design
from .design.problem import Problem, Receiver

from .design import *  # isort: skip
from .analysis import *  # isort: skip
from .blocks import *  # isort: skip
from .link import *  # isort: skip
