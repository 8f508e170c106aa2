"""The SDK's client, with the internal routes that only the desk uses."""

from emporion_client.sdk import Client


class DeskClient(Client):
    @property
    def url(self) -> str:
        return self._transport.url

    async def load_desk(self) -> dict[str, str]:
        parts: dict[str, str] = (await self._transport.call("GET", "/internal/desk")).json()
        return parts

    async def save_desk(self, part: str, content: str) -> None:
        await self._transport.call("PUT", f"/internal/desk/{part}", {"content": content})
