from contextlib import contextmanager


@contextmanager
def in_the_lead(follower):
    """Gives its folder, and the state that it has kept up."""
    try:
        while not follower.keep_up():  # the last leader's lock is freed a moment later
            pass
        with follower.leading() as (folder, replica, _):
            yield folder, replica
    finally:
        follower.let_go()
