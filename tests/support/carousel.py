"""Runs the version 2 carousel without its signal: real blocks, real files, frames lost at will."""

import itertools
import math

from gnuradio.indexcoding.blocks.native import native
from gnuradio.indexcoding.link.files.messages import load_messages
from gnuradio.indexcoding.link.files.wanted_file import Transfer, WantedFile

# As in long frames of Example 1 at rate 1/2.
BLOCK, BLOCKS_IN_FRAME, MESSAGES = 1046, 7, 7
LOSS = 0.2


class Sender:
    def __init__(self, source, block_size=BLOCK):
        message = load_messages({1: source})[1]
        self.identity, self.block_size = message.identity, block_size
        self.blocks = -(-self.identity.length // block_size)
        self._stream = native.block_stream(message.to_native())

    def block(self, position):
        return self._stream.read(position, self.block_size)

    def listener(self, folder):
        file = WantedFile(folder / "x1", overwrite=False)
        file.follow(Transfer(1, self.block_size, repairable=True))
        file.path = file.stem
        return file

    def send(self, file, positions, announce=True):
        if announce:
            file.announce(self.identity)
        file.advance()
        for position in positions:
            file.add(position, self.block(position))
        file.advance()


def random_loss(frames, rng):
    return (rng.random() < LOSS for _ in itertools.count())


def outages(period, rng):
    start = rng.uniform(0, period)
    return ((start + frame) % period < LOSS * period for frame in itertools.count())


# Each gives whether successive frames are lost, from the frames in a pass.
LOSSES = {
    "random": random_loss,
    "four outages a pass": lambda frames, rng: outages(frames / 4, rng),
    "one outage a pass": outages,
    "an outage in each row": lambda frames, rng: outages(max(5, frames / 192), rng),
}


def air_time(sender, folder, loss, rng, late=True):
    """Until the file is delivered, over the ideal: one pass divided by the share not lost."""
    frames = sender.blocks / BLOCKS_IN_FRAME
    joined = int(rng.uniform(0, 2 * frames)) if late else 0
    notices = math.ceil(MESSAGES / math.ceil(2 * MESSAGES / math.ceil(frames)))
    file = sender.listener(folder)
    for frame, lost in enumerate(LOSSES[loss](frames, rng), joined):
        if not lost:
            first = frame * BLOCKS_IN_FRAME
            notice = (frame + frame // notices) % notices
            sender.send(file, range(first, first + BLOCKS_IN_FRAME), announce=notice == 0)
        if file.delivered:
            return (frame + 1 - joined) * (1 - LOSS) / frames
