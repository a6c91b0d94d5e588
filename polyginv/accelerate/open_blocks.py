"""The record of which threads and tasks are inside a block of `accelerate_sympy`."""

from contextvars import ContextVar


class Block:
    """One run of a block. A task that starts in it shares it, until the block ends."""

    is_open = True


_BLOCKS = ContextVar[tuple[Block, ...]]("polyginv.accelerate.blocks", default=())


def open_blocks() -> tuple[Block, ...]:
    """Return the blocks of this thread or task that have not ended, the innermost last."""
    return tuple(block for block in _BLOCKS.get() if block.is_open)


def is_accelerated() -> bool:
    return bool(open_blocks())


def open_block() -> Block:
    """Start a block in this thread or task. It may be ended from any other, and in any order."""
    block = Block()
    _BLOCKS.set((*open_blocks(), block))
    return block
