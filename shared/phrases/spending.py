"""How a guest gets a reward."""

from shared.phrases.phrase import Phrase

AT_THE_TILL = Phrase(
    en="At the till, show your card and ask for your reward.",
    cs="U pokladny ukažte kartu a řekněte si o odměnu.",
    sk="Pri pokladni ukážte kartu a vypýtajte si odmenu.",
    es="En caja, muestra tu tarjeta y pide tu recompensa.",
)
AT_THE_TABLE = Phrase(
    en="At the table, add your card in the Qerko app and pick a reward as you pay.",
    cs="U stolu si přidejte kartu do aplikace Qerko a odměnu vyberte při placení.",
    sk="Pri stole si pridajte kartu do aplikácie Qerko a odmenu vyberte pri platení.",
    es="En la mesa, añade tu tarjeta a la app de Qerko y elige una recompensa al pagar.",
)
