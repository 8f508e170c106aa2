"""How the servers of one exchange tell a client about each other (2.3(2))."""

from emporion_shared.messages.common import Answer

SERVERS_HEADER = "Emporion-Servers"  # their addresses, with commas between
SERVERS_PUSH = "servers"
STANDING_BY = "standing_by"  # the code of a stand-by's every answer


class Server(Answer):
    url: str
